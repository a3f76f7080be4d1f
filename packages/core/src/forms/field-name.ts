import qs from 'qs';
import { quote } from '../base/describe.js';
import { isRecord } from '../base/objects.js';
import { MalformedFormError, MAX_DEPTH, tooDeep } from './limits.js';

/** The steps to a field: `['items', '5', 'name']` for `items[5][name]`. */
export type FieldPath = readonly string[];

/** Express's parser would drop the first without a word, and class-transformer the second. */
const RESERVED = ['__proto__', 'constructor'];

/** Without arrays, an index stays a key, so that a large one costs nothing and a gap is kept. */
const NESTING = { allowDots: true, parseArrays: false, plainObjects: true, depth: MAX_DEPTH, strictDepth: true };

/** Reads a submitted name by the rules of Express's own parser. A final `[]` says that the field is a list. */
export function parseName(name: string): { path: FieldPath; isList: boolean } {
  if (!/[.[]/.test(name)) return { path: [checkStep(name)], isList: false };
  for (const step of stepsOf(name)) checkStep(step);
  // Express would keep the value and lose the end of the name.
  if (/\][^[\]]/.test(name)) {
    throw new MalformedFormError(`The field name ${quote(name)} has text after a bracket. Write it like a[0][b].`);
  }
  const isList = name.endsWith('[]');
  const path: string[] = [];
  for (let level = nest(isList ? name.slice(0, -2) : name); isRecord(level);) {
    const [step] = Object.keys(level);
    if (step !== undefined) path.push(step);
    level = step === undefined ? undefined : level[step];
  }
  return { path: path.length > 0 ? path : [name], isList };
}

function nest(name: string): unknown {
  try {
    return qs.parse({ [name]: '' }, NESTING);
  } catch (error) {
    throw error instanceof RangeError ? tooDeep() : error;
  }
}

/** Gives the step back unless it could reach a prototype. */
export function checkStep(step: string): string {
  if (RESERVED.includes(step)) throw new MalformedFormError(`A form may have no field named "${step}".`);
  return step;
}

/** The steps of a name that a template or an exception gives, in brackets or with dots. */
export function stepsOf(name: string): string[] {
  return name.split(/[.[\]]+/).filter(Boolean);
}

/** The same text for every spelling of a name. */
export function keyOf(name: string): string {
  return stepsOf(name).join('.');
}

/** A path as the `name` of an input. */
export function nameOf(path: FieldPath): string {
  return path.map((step, index) => (index === 0 ? step : `[${step}]`)).join('');
}

export function isIndex(step: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(step);
}
