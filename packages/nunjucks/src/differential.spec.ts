import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import nunjucks from 'nunjucks';
import { folder, writeFiles } from '../../../test/support/folder.js';
import { configure, models, templates, withoutExtension } from '../../../test/support/template-arbitraries.js';

/** What all environments of a process have in common. */
function sharedParts() {
  const { filters, tests } = new nunjucks.Environment([]);
  const classes = [nunjucks.Environment, nunjucks.Template, nunjucks.compiler.Compiler, nunjucks.runtime.Frame];
  return [filters, tests, nunjucks.runtime, ...classes.map(({ prototype }) => prototype)].map((each) => ({ ...each }));
}

// Taken before this package is loaded, since loading alone could patch Nunjucks.
const pristine = sharedParts();
const { nunjucksEngine } = await import('./nunjucks-engine.js');

// For a longer search: DIFFERENTIAL_RUNS=20000 DIFFERENTIAL_SEED=2 npm run test:slow -- differential
const numRuns = Number(process.env.DIFFERENTIAL_RUNS ?? 300);
const seed = Number(process.env.DIFFERENTIAL_SEED ?? 1);

function renderWithStock(env, name, model) {
  return new Promise<{ output?: string; error?: string }>((done) =>
    env.render(name, model, (error, output) => done(error ? { error: error.message } : { output })),
  );
}

/** An error can name a variable of the generated code. */
const withoutIds = (message) => message.replace(/\b(macro_)?t_\d+/g, 't');

test(
  'generated templates give the bytes, or the error, that stock Nunjucks gives',
  async () => {
    const root = folder();
    const options = fc.record({
      autoescape: fc.boolean(),
      trimBlocks: fc.boolean(),
      throwOnUndefined: fc.nat(19).map((n) => n === 5),
    });
    const seen = { output: 0, error: 0 };
    const property = fc.asyncProperty(templates, models, options, fc.boolean(), async (files, model, opts, hasTag) => {
      writeFiles(root, hasTag ? files : withoutExtension(files));
      const outcomes = [];
      for (const optimize of [false, true]) {
        const engine = nunjucksEngine({ optimize, configure: (ours) => configure(ours, hasTag), nunjucks: opts });
        const { render } = engine.forFolder({ root, reload: false });
        const outcome = () => (async () => render(join(root, 'page.njk'), model()))().catch((thrown) => thrown);
        // The second rendering finds its imports linked.
        outcomes.push(await outcome(), await outcome());
      }
      // A call block can come to call itself, and stock Nunjucks may then never end.
      fc.pre(!outcomes.every((outcome) => outcome.message?.includes('without end')));

      const env = new nunjucks.Environment(new nunjucks.FileSystemLoader(root), { ...opts });
      configure(env, hasTag);
      const expected = await renderWithStock(env, 'page.njk', model());
      seen[expected.error === undefined ? 'output' : 'error']++;
      for (const outcome of outcomes) {
        if (expected.error === undefined) expect(outcome).toBe(expected.output);
        else {
          expect(outcome.code).toBe('TEMPLATE_ERROR');
          expect(withoutIds(expected.error)).toContain(withoutIds(outcome.cause.message));
        }
      }
    });
    await fc.assert(property, { seed, numRuns });
    expect(seen.output).toBeGreaterThan(numRuns / 3);
    expect(seen.error).toBeGreaterThan(numRuns / 50);
  },
  numRuns * 500,
);

// The examples are read from the installed packages.
test.each([
  ['govuk-frontend/dist', 'govuk'],
  ['nhsuk-frontend/dist', 'nhsuk'],
])('every component example of %s renders byte for byte', async (dist, prefix) => {
  const library = resolve('node_modules', dist);
  const root = folder();
  const env = new nunjucks.Environment(new nunjucks.FileSystemLoader([root, library]));
  const engine = nunjucksEngine({ searchPaths: [library] }).forFolder({ root, reload: false });
  let compared = 0;
  for (const component of readdirSync(join(library, prefix, 'components'))) {
    const path = `${prefix}/components/${component}`;
    if (!existsSync(join(library, path, 'fixtures.json'))) continue;
    const [, macro] = /macro (\w+)\(/.exec(readFileSync(join(library, path, 'macro.njk'), 'utf8'));
    const calls = `{{ ${macro}(params) }}{% call ${macro}(params) %}<p>{{ "a & b" }}</p>{% endcall %}`;
    writeFiles(root, { [`${component}.njk`]: `{% from "${path}/macro.njk" import ${macro} %}${calls}` });
    for (const { options, context } of JSON.parse(readFileSync(join(library, path, 'fixtures.json'), 'utf8'))
      .fixtures) {
      const model = () => ({ params: structuredClone(context ?? options) });
      expect(await engine.render(join(root, `${component}.njk`), model())).toBe(
        env.render(`${component}.njk`, model()),
      );
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(300);
});

test('other environments keep their own filters and runtime', async () => {
  const root = folder({ 'page.njk': '{{ " x " | trim }}' });
  expect(await nunjucksEngine().render(join(root, 'page.njk'), {})).toBe('x');
  expect(sharedParts()).toEqual(pristine);
});
