import { quote } from '../base/describe.js';
import { MalformedFormError, MAX_DEPTH, tooDeep } from './limits.js';

/** The steps to a field: `['items', '5', 'name']` for `items[5][name]`. */
export type FieldPath = readonly string[];

/** Express's parser silently drops `__proto__`, and class-transformer silently drops `constructor`. */
const RESERVED = ['__proto__', 'constructor'];

const SEPARATOR = /[.[\]]/;

/** Steps joined by dots, followed by steps in brackets. Either part may be missing. */
const NESTED_NAME = /^([^.[\]]+(?:\.[^.[\]]+)*)?((?:\[[^[\]]*\])*)$/;

/**
 * Splits a submitted name such as `address.zip` or `items[0][name]` into its steps. A final `[]` marks a list.
 * A name in any other spelling, such as `a..b` or `a[b`, is a single step.
 *
 * @throws MalformedFormError
 */
export function parseName(name: string): { path: FieldPath; isList: boolean } {
  if (!/[.[]/.test(name)) return { path: [checkStep(name)], isList: false };
  if (name.startsWith('.')) throw new MalformedFormError(`The field name ${quote(name)} starts with a dot.`);
  // Express's parser would keep the value and drop the end of the name.
  if (/\][^[\]]/.test(name)) {
    throw new MalformedFormError(`The field name ${quote(name)} has text after a bracket. Write it like a[0][b].`);
  }
  const isList = name.endsWith('[]');
  const [, dotted, bracketed] = NESTED_NAME.exec(isList ? name.slice(0, -2) : name) ?? [];
  if (!dotted && !bracketed) return { path: [name], isList: false };
  const path = [...(dotted?.split('.') ?? []), ...(bracketed ? bracketed.slice(1, -1).split('][') : [])];
  if (path.length > MAX_DEPTH + 1) throw tooDeep();
  // Like Express's parser, this reads `a[][b]` as `a[0][b]`.
  return { path: path.map((step) => checkStep(step || '0')), isList };
}

/** Returns the step, or throws if it is `__proto__` or `constructor`. */
export function checkStep(step: string): string {
  if (RESERVED.includes(step)) throw new MalformedFormError(`A form may have no field named "${step}".`);
  return step;
}

/** The steps of a name that a template or an exception gives, in brackets or with dots. */
export function stepsOf(name: string): string[] {
  return name === '' || SEPARATOR.test(name) ? name.split(/[.[\]]+/).filter(Boolean) : [name];
}

/** A lookup key that is the same for `a[b]` and `a.b`. */
export function keyOf(name: string): string {
  return SEPARATOR.test(name) ? stepsOf(name).join('.') : name;
}

/** A path as the `name` of an input. */
export function nameOf(path: FieldPath): string {
  return path.reduce((name, step, index) => (index === 0 ? step : `${name}[${step}]`), '');
}

export function isIndex(step: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(step);
}
