import { expect, test } from '@jest/globals';
import { stricterCacheControl } from './cache-control.js';

test.each([
  ['private replaces public', 'public, max-age=60, s-maxage=600', 'private', 'max-age=60, private'],
  ['public does not replace private', 'private', 'public, max-age=60', 'private'],
  ['no-store ends every lifetime', 'public, max-age=60, immutable', 'No-Store', 'no-store'],
  ['the shorter lifetime wins', 'public, max-age=600', 'max-age=60', 'public, max-age=60'],
  ['a longer lifetime changes nothing', 'max-age=60', 'max-age=600', 'max-age=60'],
  ['max-age limits s-maxage', 's-maxage=600', 'max-age=60', 's-maxage=60'],
  ['s-maxage limits max-age for shared caches', 'max-age=600', 's-maxage=60', 'max-age=600, s-maxage=60'],
  ['no permission is taken over', '', 'public, max-age=60, stale-if-error=5', ''],
  ['a lifetime of zero is taken over', '', 'max-age=0, must-revalidate', 'must-revalidate, max-age=0'],
  ['a lifetime that is no number is zero', 'max-age=60', 'max-age=soon', 'max-age=0'],
  [
    'serving stale needs both',
    'max-age=9, stale-if-error=9, stale-while-revalidate=9',
    'max-age=9, stale-if-error=5',
    'max-age=9, stale-if-error=5',
  ],
  ['a list of headers is not cut at its comma', 'public', 'no-cache="a, b"', 'public, no-cache="a, b"'],
  ['private for all outranks private for one header', 'private', 'private="a"', 'private'],
])('%s', (_, own, limit, result) => {
  expect(stricterCacheControl(own, limit)).toBe(result);
});
