import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { expect, test } from '@jest/globals';
import nunjucks from 'nunjucks';
import { runJob } from '#core';
import { ONS, ONS_ADDITIONS, onsExamples } from '../../../../apps/benchmark/src/in-process/ons.js';
import { folder, writeFiles } from '../../../../test/support/folder.js';
import { checkTemplates } from '../../../core/src/engines/check-templates.js';
import { nunjucksEngine } from '../nunjucks-engine.js';

// Real templates, read from the installed packages, on which no check may raise an alarm.
const GOVUK = resolve('node_modules/govuk-frontend/dist');
const NHSUK = resolve('node_modules/nhsuk-frontend/dist');
const MOJ = resolve('node_modules/@ministryofjustice/frontend');
const filters = createRequire(import.meta.url)(join(MOJ, 'moj/filters/all.js'))();

const macroOf = (path) => /macro (\w+)\(/.exec(readFileSync(join(path, 'macro.njk'), 'utf8'))[1];

/** A call of the macro with the options of each fixture. */
function fromFixtures(path) {
  if (!existsSync(join(path, 'fixtures.json'))) return [];
  const { fixtures } = JSON.parse(readFileSync(join(path, 'fixtures.json'), 'utf8'));
  return fixtures.map(({ options, context }) => [`{{ ${macroOf(path)}(params) }}`, { params: context ?? options }]);
}

/** MoJ ships its examples in each component's README. */
function fromReadme(path) {
  const readme = existsSync(join(path, 'README.md')) ? readFileSync(join(path, 'README.md'), 'utf8') : '';
  // One of them still has an older name for its macro.
  const calls = [...readme.matchAll(/```njk\n\{\{ \w+(.*?)```/gs)].map(([, rest]) => `{{ ${macroOf(path)}${rest}`);
  return calls.filter(isNunjucks).map((call) => [call, {}]);
}

/** Not every README's example is. */
function isNunjucks(source) {
  try {
    return Boolean(new nunjucks.Template(source, undefined, undefined, true));
  } catch {
    return false;
  }
}

test.each([
  ['GOV.UK', GOVUK, 'govuk', fromFixtures, 300],
  ['NHS.UK', NHSUK, 'nhsuk', fromFixtures, 300],
  ['MoJ', MOJ, 'moj', fromReadme, 9],
])(
  'no template or example of %s raises an alarm',
  async (_, library, prefix, examplesOf, atLeast) => {
    const root = folder({ 'page.njk': `{% extends "${prefix}/template.njk" %}{% block content %}{% endblock %}` });
    const engine = nunjucksEngine({ searchPaths: [library, GOVUK], filters }).forFolder({ root, reload: false });
    const warnings = new Set();
    const debug = { onFile() {}, warn: (message) => warnings.add(message) };
    const files = new Map();
    let rendered = 0;
    for (const component of readdirSync(join(library, prefix, 'components'))) {
      const path = `${prefix}/components/${component}`;
      for (const [example, model] of examplesOf(join(library, path))) {
        const source = `{% from "${path}/macro.njk" import ${/\w+/.exec(example)} %}${example}`;
        if (!files.has(source)) {
          files.set(source, `${files.size}.njk`);
          writeFiles(root, { [files.get(source)]: source });
        }
        await runJob(engine, { file: join(root, files.get(source)), model, debug });
        rendered++;
      }
    }
    await runJob(engine, { file: join(root, 'page.njk'), model: {}, debug });
    expect(rendered).toBeGreaterThan(atLeast);
    expect([...warnings]).toEqual([]);

    writeFiles(root, { 'control.njk': '{{ a | uper }}', 'slip.njk': '{{ parms }}' });
    await runJob(engine, { file: join(root, 'slip.njk'), model: { params: 1 }, debug });
    expect(warnings.size).toBe(1);
    const folders = [root, join(library, prefix, 'components')];
    const sources = folders.map((each) => ({ root: each, prefix: '', suffix: '.njk', engine }));
    expect(checkTemplates(sources).map(({ file }) => file)).toEqual([join(root, 'control.njk')]);
  },
  120_000,
);

test('every example of ONS renders byte for byte, and raises no false alarm', async () => {
  const examples = onsExamples();
  const root = folder({ ...examples, 'control.njk': '{{ a | uper }}' });
  const engine = nunjucksEngine({ searchPaths: [ONS], ...ONS_ADDITIONS }).forFolder({ root, reload: false });
  const stock = new nunjucks.Environment(new nunjucks.FileSystemLoader([root, ONS]));
  for (const [name, filter] of Object.entries(ONS_ADDITIONS.filters)) stock.addFilter(name, filter);
  for (const [name, value] of Object.entries(ONS_ADDITIONS.globals)) stock.addGlobal(name, value);
  const warnings = new Set();
  const debug = { onFile() {}, warn: (message) => warnings.add(message) };

  expect(Object.keys(examples).length).toBeGreaterThan(250);
  for (const name of Object.keys(examples)) {
    const job = { file: join(root, name), model: {} };
    // The second rendering finds its imports linked.
    const pages = [await runJob(engine, job), await runJob(engine, job), await runJob(engine, { ...job, debug })];
    expect(pages).toEqual(Array(3).fill(stock.render(name, {})));
  }
  // This one is a real typo in an example of theirs.
  expect([...warnings]).toEqual([expect.stringContaining('Did you mean "params.videoLinkURL"?')]);
  const problems = checkTemplates([{ root, prefix: '', suffix: '.njk', engine }]);
  expect(problems.map(({ file }) => file)).toEqual([join(root, 'control.njk')]);
}, 120_000);
