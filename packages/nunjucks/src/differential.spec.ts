import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import nunjucks from 'nunjucks';
import { folder, writeFiles } from '../../../test/support/folder.js';
import { configure, models, templates } from '../../../test/support/template-arbitraries.js';
import { nunjucksEngine } from './nunjucks-engine.js';

// For a longer search: DIFFERENTIAL_RUNS=20000 DIFFERENTIAL_SEED=2 npm test -- differential
const numRuns = Number(process.env.DIFFERENTIAL_RUNS ?? 500);
const seed = Number(process.env.DIFFERENTIAL_SEED ?? 1);

function renderWithStock(env, name, model) {
  return new Promise<{ output?: string; error?: string }>((done) =>
    env.render(name, model, (error, output) => done(error ? { error: error.message } : { output })),
  );
}

describe.each([true, false])('with optimize: %s', (optimize) => {
  test(
    'generated templates give the bytes, or the error, that stock Nunjucks gives',
    async () => {
      const root = folder();
      const flags = {
        autoescape: fc.boolean(),
        trimBlocks: fc.boolean(),
        throwOnUndefined: fc.nat(9).map((n) => n === 5),
      };
      const seen = { output: 0, error: 0 };
      const property = fc.asyncProperty(templates, models, fc.record(flags), async (files, model, options) => {
        writeFiles(root, files);
        const env = new nunjucks.Environment(new nunjucks.FileSystemLoader(root), { ...options });
        configure(env);
        const expected = await renderWithStock(env, 'page.njk', model());
        const engine = nunjucksEngine({ optimize, configure, nunjucks: options }).forFolder({ root, reload: false });
        const render = async () => engine.render(join(root, 'page.njk'), model());
        if (expected.error === undefined) {
          seen.output++;
          expect(await render()).toBe(expected.output);
          expect(await render()).toBe(expected.output);
        } else {
          seen.error++;
          const error = await render().then(String, (thrown) => thrown);
          expect(error.code).toBe('TEMPLATE_ERROR');
          expect(expected.error).toContain(error.cause.message);
        }
      });
      await fc.assert(property, { seed, numRuns });
      expect(seen.output).toBeGreaterThan(numRuns / 3);
      expect(seen.error).toBeGreaterThan(numRuns / 50);
    },
    numRuns * 200,
  );
});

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
  const before = { ...new nunjucks.Environment([]).filters, ...nunjucks.runtime };
  const root = folder({ 'page.njk': '{{ " x " | trim }}' });
  expect(await nunjucksEngine().render(join(root, 'page.njk'), {})).toBe('x');
  expect({ ...new nunjucks.Environment([]).filters, ...nunjucks.runtime }).toEqual(before);
});
