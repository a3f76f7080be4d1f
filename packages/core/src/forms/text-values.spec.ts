import { expect, test } from '@jest/globals';
import { fromText, toText } from './text-values.js';

test.each([
  ['leading zeros', '007', 7],
  ['an exponent, as a number input may send', '1.5e3', 1500],
  ['spaces alone', '  ', null],
  ['a decimal comma', '1,5', '1,5'],
  ['hexadecimal', '0x0', NaN],
  ['an overflow', '1e999', NaN],
])('reading a number from text with %s', (_, text, expected) => {
  expect(fromText(text, 'number')).toBe(expected);
});

test.each([
  ['a day', '2030-02-28', '2030-02-28T00:00:00.000Z'],
  ['a month', '2030-02', '2030-02-01T00:00:00.000Z'],
  ['a time without a zone', '2030-02-28T09:30', '2030-02-28T09:30:00.000Z'],
  ['a time with a zone', '2030-03-01T00:30+01:00', '2030-02-28T23:30:00.000Z'],
  ['a day that the month lacks', '2030-02-30', null],
  ['a local spelling that JavaScript would guess at', '01.02.2030', null],
  ['words', 'soon', 'soon'],
])('reading a date from %s', (_, text, expected) => {
  expect(JSON.parse(JSON.stringify(fromText(text, 'date')))).toBe(expected);
});

test.each(['2030-02-28', '2030-02-28T00:01', '2030-02-28T09:00', '2030-02-28T09:30:15', '2030-02-28T09:30:00.250'])(
  'the date %s is shown as it was read',
  (text) => expect(toText(fromText(text, 'date'))).toBe(text),
);
