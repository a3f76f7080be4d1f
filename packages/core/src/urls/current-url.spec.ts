import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { currentUrl } from './current-url.js';

const text = fc.string({ unit: fc.constantFrom(...'//\\\\..:@%25aé+&== \t"', 'page', 'p%61ge', 'https:') });

test('a browser stays on the site, and finds the same query but for the replaced name', () => {
  const property = fc.property(text, text, (requestUri, query) => {
    const url = new URL(
      currentUrl({ requestUri, requestQuery: query }, new Map([['page', ['page=2']]])),
      'https://shop.test/a/b',
    );
    const others = (search) => [...search].filter(([name]) => name !== 'page');
    expect(url.origin).toBe('https://shop.test');
    expect(url.searchParams.getAll('page')).toEqual(['2']);
    expect(others(url.searchParams)).toEqual(others(new URLSearchParams(query.replaceAll('é', '%C3%A9'))));
  });
  fc.assert(property, { seed: 22, numRuns: 1000 });
});
