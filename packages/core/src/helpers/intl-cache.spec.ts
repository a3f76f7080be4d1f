import { expect, test } from '@jest/globals';
import { FormatterCache, MAX_FORMATTERS } from './intl-cache.js';

test.each(['date', 'number'])('a %s formatter is reused, until visitors have asked for too many others', (kind) => {
  const cache = new FormatterCache('en');
  const first = cache[kind]('de', { numberingSystem: 'latn' });
  expect(cache[kind]('de', { numberingSystem: 'latn' })).toBe(first);
  expect(cache[kind]('de', { numberingSystem: 'arab' })).not.toBe(first);
  for (let count = 0; count < MAX_FORMATTERS; count++) cache[kind](`de-x-${count}`, {});
  expect(cache[kind]('de', { numberingSystem: 'latn' })).not.toBe(first);
});

test('undefined and null are different options', () => {
  const cache = new FormatterCache('en');
  expect([undefined, null].map((useGrouping) => cache.number('en', { useGrouping }).format(1000))).toEqual([
    '1,000',
    '1000',
  ]);
});
