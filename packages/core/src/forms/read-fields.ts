import { isRecord } from '../base/objects.js';
import { quote } from '../base/describe.js';
import { checkStep, nameOf, parseName, type FieldPath } from './field-name.js';
import { Field, isMultipartPart } from './field.js';
import {
  MalformedFormError,
  MAX_DEPTH,
  MAX_FIELDS,
  MAX_NAME_LENGTH,
  nameTooLong,
  tooDeep,
  tooManyFields,
} from './limits.js';
import { entriesAsSent, nameAsSent } from './sent-keys.js';

/**
 * Keys of a body that are not form fields. `_csrf` and `_method` are for middleware, and a strict DTO would refuse
 * them.
 */
export const IGNORED_KEYS = ['', '_csrf', '_method'];

/**
 * The names that the client sent, as a tree for {@link readFields}.
 *
 * @throws MalformedFormError
 */
export function readNames(names: readonly string[] = []): Field {
  const root = new Field();
  for (const name of names) addValue(root, parseName(name).path, '');
  return root;
}

/**
 * The fields of a parsed body, the same whether its parser has nested the names or left them flat.
 *
 * @param sent The fields as the client sent them, if they are known. Only their keys and order are used. Values come
 * from `body` alone, so that changes by middleware, guards and interceptors are kept.
 * @throws MalformedFormError
 */
export function readFields(body: object, sent = new Field()): Field {
  const root = new Field();
  let count = 0;
  const read = (value: unknown, path: FieldPath, sentField: Field | undefined): void => {
    if (path.length > MAX_DEPTH + 1) throw tooDeep();
    if (path.reduce((length, step) => length + step.length, 0) > MAX_NAME_LENGTH) throw nameTooLong();
    const isNested = isContainer(value);
    // Count the keys, since a sparse array can have a length of billions.
    const size = isNested ? Object.keys(value).length : 0;
    if (size > MAX_FIELDS || (size === 0 && ++count > MAX_FIELDS)) throw tooManyFields();
    if (!isNested) return addValue(root, path, value);
    if (size === 0) return void (fieldAt(root, path).isList = Array.isArray(value));
    if (Array.isArray(value) && !sentField?.children.size && !Object.values(value).some(isContainer)) {
      fieldAt(root, path).isList = true;
      return Object.values(value).forEach((item) => read(item, path, undefined));
    }
    for (const [step, item] of entriesAsSent(value, sentField, path)) {
      read(item, [...path, checkStep(step)], sentField?.children.get(step));
    }
  };

  const keys = Object.keys(body);
  if (keys.length > MAX_FIELDS) throw tooManyFields();
  const wasSent = (name: string): boolean => sent.find(parseName(name).path) !== undefined;
  for (const key of keys) {
    if (IGNORED_KEYS.includes(key)) continue;
    // The key `a.b` that a parser made of `[a.b]` is one step. Splitting it would move the field past the guards.
    const { path, isList } = sent.children.has(key)
      ? { path: [key], isList: false }
      : parseName(nameAsSent(key, wasSent));
    read(Reflect.get(body, key), path, sent.find(path));
    if (isList) fieldAt(root, path).isList = true;
  }
  return root;
}

function addValue(root: Field, path: FieldPath, value: unknown): void {
  const field = fieldAt(root, path);
  if (field.children.size > 0) throw ambiguous(path);
  field.values.push(value);
}

function fieldAt(root: Field, path: FieldPath): Field {
  return path.reduce((parent, step, depth) => {
    if (parent.values.length > 0) throw ambiguous(path.slice(0, depth));
    let child = parent.children.get(step);
    if (!child) parent.children.set(step, (child = new Field()));
    return child;
  }, root);
}

function ambiguous(path: FieldPath): MalformedFormError {
  return new MalformedFormError(
    `The field ${quote(nameOf(path))} was sent both with a value and with fields of its own.`,
  );
}

/** Whether a value is an array or a plain object of further fields. */
function isContainer(value: unknown): value is object {
  if (!isRecord(value)) return Array.isArray(value);
  const prototype = Object.getPrototypeOf(value) as object | null;
  return (prototype === null || Object.getPrototypeOf(prototype) === null) && !isMultipartPart(value);
}
