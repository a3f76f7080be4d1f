import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { SafeString, stockFilters } from '../internals.js';
import { tuneFilters } from './filters.js';

const tuned = tuneFilters(stockFilters);
const pieces = [
  '<',
  '>',
  '</',
  '<a',
  '<B1',
  '_',
  '<!--',
  '-->',
  '-',
  ' ',
  '  ',
  '\n',
  '\r',
  '\t',
  '\u2028',
  '\ufeff',
  'x',
  '&"\'\\',
  '$&',
];
const text = fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((parts) => parts.join(''));
const input = fc.oneof(
  { weight: 5, arbitrary: text },
  text.map((each) => new SafeString(each)),
  fc.constantFrom(null, undefined, 3, false, []),
);
const argument = fc.constantFrom(undefined, true, false, 0, 1, 3, -1, 1.5, '2', null);

function outcome(filter, args) {
  try {
    const result = filter(...args);
    return { text: String(result), safe: result instanceof SafeString };
  } catch (error) {
    return { error: error.message };
  }
}

test.each(['trim', 'striptags', 'indent', 'escape', 'e', 'length'])("%s gives what Nunjucks' own gives", (name) => {
  expect(tuned[name]).not.toBe(stockFilters[name]);
  const property = fc.property(input, argument, argument, (...args) => {
    expect(outcome(tuned[name], args)).toEqual(outcome(stockFilters[name], args));
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("a user's filter of the same name stays", () => {
  const trim = () => 'mine';
  expect(tuneFilters({ ...stockFilters, trim }).trim).toBe(trim);
});
