import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { deriveKey, seal, unseal } from './flash-seal.js';

const seeded = { seed: 1, numRuns: 500 };
const [key, otherKey] = ['one', 'two'].map(deriveKey);
const flashes = fc
  .record({
    id: fc.constant('id'),
    path: fc.string(),
    params: fc.array(fc.tuple(fc.string(), fc.string())),
    expiresAt: fc.nat(),
    attributes: fc.dictionary(fc.string(), fc.jsonValue({ stringUnit: 'binary' })),
  })
  .map((flash) => JSON.parse(JSON.stringify(flash)));

test('any flash opens with its key and its id, and with no others', () => {
  const property = fc.property(flashes, (flash) => {
    const value = seal(flash, key);
    expect(unseal('id', value, [otherKey, key])).toEqual(flash);
    expect([unseal('id', value, [otherKey]), unseal('other', value, [key])]).toEqual([undefined, undefined]);
  });
  fc.assert(property, seeded);
});

test('no changed or shortened value opens', () => {
  const property = fc.property(flashes, fc.nat(), fc.string({ maxLength: 2 }), (flash, position, inserted) => {
    const value = seal(flash, key);
    const at = position % value.length;
    for (const damaged of [value.slice(0, at), value.slice(0, at) + inserted + value.slice(at + 1)]) {
      if (damaged !== value) expect(unseal('id', damaged, [key])).toBeUndefined();
    }
  });
  fc.assert(property, seeded);
});
