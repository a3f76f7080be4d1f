import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from '@jest/globals';
import nunjucks from 'nunjucks';
import { format } from 'prettier';
import { parseTemplate, type Environment } from '../internals.js';
import { Execution } from '../rendering/execution.js';
import { optimizingBackend } from './optimizing-backend.js';

const FIXTURES = resolve('packages/nunjucks/src/generation/fixtures');

function codeOf(source) {
  const env = new nunjucks.Environment([]) as Environment;
  const tree = parseTemplate(source, env);
  return optimizingBackend(env).generate({ tree, file: 'template.njk', env, execution: new Execution() });
}

// After a change to the compiler: UPDATE_FIXTURES=1 npm test -- generated-code, and read the difference.
test.each(readdirSync(FIXTURES).filter((name) => name.endsWith('.njk')))(
  '%s compiles to the code beside it',
  async (name) => {
    const source = readFileSync(resolve(FIXTURES, name), 'utf8').trimEnd();
    // The first line takes the helpers from the runtime, and is the same in every template.
    const code = await format(codeOf(source).replace(/.*\n/, ''), { parser: 'babel', printWidth: 120 });
    const pinned = resolve(FIXTURES, `${name}.txt`);
    if (process.env.UPDATE_FIXTURES) writeFileSync(pinned, code);
    expect(code).toBe(readFileSync(pinned, 'utf8'));
  },
);

test('nested loops over pairs grow in step, where Nunjucks doubles the code at each level', () => {
  const nested = (depth) => codeOf(`${'{% for k, v in v %}'.repeat(depth)}{{ k }}${'{% endfor %}'.repeat(depth)}`);
  expect(nested(12).length).toBeLessThan(nested(6).length * 2);
});
