import { expect, test } from '@jest/globals';
import { fromText, toText } from './text-values.js';

test.each([
  ['leading zeros', '007', 7],
  ['an exponent, as a number input may send', '1.5e3', 1500],
  ['spaces alone', '  ', null],
  ['a decimal comma', '1,5', '1,5'],
  ['hexadecimal', '0x0', NaN],
  ['an overflow', '1e999', NaN],
  ['an underflow', '1e-999', NaN],
  ['zeros alone', '0.00e5', 0],
  ['more digits than a number keeps', '-9007199254740993', NaN],
  ['the same as a decimal', '9.007199254740993e15', NaN],
  ['many digits that are exact', '1152921504606846976', 2 ** 60],
  ['many digits, as JavaScript prints them', '1152921504606847000', 2 ** 60],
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

test('a day whose midnight was skipped is shown as that day', () => {
  const zone = () => 'America/Sao_Paulo';
  expect(toText(fromText('2017-10-15', 'date', zone), zone)).toBe('2017-10-15');
});

test.each(['2030-02-28', '09:30', '2030-02-28T09:30', 'soon'])(
  'the text %s stays as it is for a date input',
  (text) => {
    expect(toText(text, () => 'Asia/Tokyo', 'date')).toBe(text);
  },
);
