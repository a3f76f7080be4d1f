import { writeFileSync } from 'node:fs';
import { ModelAndView } from 'nest-view-resolution';

/**
 * Starts an application with helpers. Its `print` renders each Nunjucks expression as a page of its own, on line 2, and
 * gives what each one printed, or the code of its error.
 */
export async function printer(start, { model = {}, options = {}, ...setup } = {}) {
  const site = await start({
    ...setup,
    files: { 'unused.njk': '' },
    routes: { '/print/:name': ({ params }) => new ModelAndView(params.name, model) },
    resolver: { reload: true, ...setup.resolver },
    options: { helpers: true, ...options },
  });
  let count = 0;
  async function print(expressions, { query = '', headers = {} } = {}) {
    const printed = {};
    for (const expression of expressions) {
      writeFileSync(`${site.root}/${++count}.njk`, `\n{{ ${expression} | safe }}`);
      const { status, text } = await site.get(`/print/${count}${query}`, headers);
      // Intl's spaces differ between versions of Node.
      printed[expression] = status === 200 ? text.slice(1).replace(/\s/g, ' ') : site.errors.at(-1).code;
    }
    return printed;
  }
  return { ...site, print };
}
