import { posix } from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { resolveTarget } from '../views/dispatch-target.js';
import { InternalResourceViewResolver } from '../resolvers/internal-resource-view-resolver.js';
import { matchesPattern } from './view-name.js';

const seeded = { seed: 1, numRuns: 3000 };
const joined = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((parts) => parts.join(''));

test('a pattern matches what the same regular expression does', () => {
  const property = fc.property(joined('a', 'b', '*', '.'), joined('a', 'b', '.'), (pattern, name) => {
    const expression = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`);
    expect(matchesPattern(pattern, name)).toBe(expression.test(name));
  });
  fc.assert(property, seeded);
});

test('no view name leads out of its prefix or sheds its suffix', async () => {
  const resolver = new InternalResourceViewResolver({ prefix: '/in/', suffix: '.njk' });
  const name = joined('a', '.', '..', '/', '\\', '%2e', '%2f', '%', '?', '#', '\0', '\t');
  let resolved = 0;
  const property = fc.asyncProperty(name, async (viewName) => {
    const view = await resolver.resolveViewName(viewName, { locale: 'en' });
    if (!view) return;
    resolved++;
    const { path, query } = resolveTarget(view.url, '/');
    expect(posix.normalize(decodeURIComponent(path))).toMatch(/^\/in\/.*\.njk$/s);
    expect(query).toBe('');
  });
  await fc.assert(property, seeded);
  expect(resolved).toBeGreaterThan(500);
});
