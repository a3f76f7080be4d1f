import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { runJob } from '#core';
import { folder, writeFiles } from '../../../../test/support/folder.js';
import { configure, models, templates } from '../../../../test/support/template-arbitraries.js';
import { nunjucksEngine } from '../nunjucks-engine.js';

const numRuns = Number(process.env.DIFFERENTIAL_RUNS ?? 40);
const seed = Number(process.env.DIFFERENTIAL_SEED ?? 1);

test(
  'debug changes neither the output of a generated template nor the place of its error',
  async () => {
    const root = folder();
    const file = join(root, 'page.njk');
    let rendered = 0;
    const property = fc.asyncProperty(templates, models, async (files, model) => {
      writeFiles(root, files);
      const engine = nunjucksEngine({ optimize: false, configure: (env) => configure(env, true) }).forFolder({
        root,
        reload: false,
      });
      const outcome = async (debug) => {
        try {
          return await runJob(engine, { file, model: model(), debug });
        } catch ({ code, file, line }) {
          return { code, file, line };
        }
      };
      const expected = await outcome(undefined);
      if (typeof expected === 'string') rendered++;
      expect(await outcome({ onFile() {}, warn() {} })).toEqual(expected);
    });
    await fc.assert(property, { seed, numRuns });
    expect(rendered).toBeGreaterThan(numRuns / 3);
  },
  numRuns * 500,
);
