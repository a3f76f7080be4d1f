import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { localeOfHeader } from '../base/locale.js';
import { preferredIndex } from './accept.js';

const seeded = { seed: 1, numRuns: 2000 };
const offered = ['text/html', 'application/json', 'text/csv'];
const junk = fc
  .array(
    fc.oneof(
      fc.constantFrom(...offered, '*', '/', ',', ';', 'q=', '0', '"', '=', 'de', '-'),
      fc.string({ maxLength: 2 }),
    ),
  )
  .map((parts) => parts.join(''));

test('the type with the highest weight wins, and a weight of 0 never does', () => {
  const property = fc.property(
    fc.uniqueArray(fc.nat(10), { minLength: 3, maxLength: 3 }),
    fc.shuffledSubarray([0, 1, 2], { minLength: 1 }),
    (weights, listed) => {
      const accept = listed.map((index) => `${offered[index]};q=${weights[index] / 10}`).join(', ');
      const best = Math.max(...listed.map((index) => weights[index]));
      expect(preferredIndex(accept, offered)).toBe(best === 0 ? -1 : weights.indexOf(best));
    },
  );
  fc.assert(property, seeded);
});

test('any Accept header gives an answer, and one without a media range gives the first', () => {
  const property = fc.property(junk, (accept) => {
    expect([-1, 0, 1, 2]).toContain(preferredIndex(accept, offered));
    expect(preferredIndex(accept.replaceAll('/', ''), offered)).toBe(0);
  });
  fc.assert(property, seeded);
});

test('any Accept-Language header gives a locale that Intl takes, or none', () => {
  const property = fc.property(junk, (header) => {
    const locale = localeOfHeader(header) ?? 'en';
    expect(Intl.getCanonicalLocales(locale)).toEqual([locale]);
  });
  fc.assert(property, seeded);
});
