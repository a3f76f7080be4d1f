import iconv from 'iconv-lite';
import { type Rule } from './check-options.js';
import { hasMethod, isRecord } from './objects.js';

const rule = (expected: string, test: Rule['test']): Rule => ({ expected, test });

/** The rules from which the checks of options are built, such as `is.boolean`. */
export const is = {
  rule,
  boolean: rule('true or false', (value) => typeof value === 'boolean'),
  string: rule('a string', (value) => typeof value === 'string'),
  text: rule('a non-empty string', (value) => typeof value === 'string' && value !== ''),
  number: rule('a number', (value) => typeof value === 'number' && !Number.isNaN(value)),
  function: rule('a function', (value) => typeof value === 'function'),
  object: rule('an object', isRecord),
  array: rule('an array', Array.isArray),
  encoding: rule(
    'the name of a character encoding, such as "UTF-8" or "windows-1252"',
    (value) => typeof value === 'string' && iconv.encodingExists(value),
  ),
  status: rule('an HTTP status from 200 to 599', (value) => isIntegerIn(value, 200, 599)),
  integer: (min: number, max: number): Rule =>
    rule(`a whole number from ${min} to ${max}`, (value) => isIntegerIn(value, min, max)),
  objectWith: (...methods: string[]): Rule =>
    rule(`an object with ${methods.map((name) => `${name}()`).join(', ')}`, (value) =>
      methods.every((name) => hasMethod(value, name)),
    ),
  arrayOf: (item: Rule): Rule =>
    rule(`an array, each item ${item.expected}`, (value) => Array.isArray(value) && value.every(item.test)),
  recordOf: (item: Rule): Rule =>
    rule(`an object, each value ${item.expected}`, (value) => isRecord(value) && Object.values(value).every(item.test)),
  either: (a: Rule, b: Rule): Rule => rule(`${a.expected} or ${b.expected}`, (value) => a.test(value) || b.test(value)),
  orNull: (inner: Rule): Rule => rule(inner.expected, (value) => value === null || inner.test(value)),
};

function isIntegerIn(value: unknown, min: number, max: number): boolean {
  return typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max;
}
