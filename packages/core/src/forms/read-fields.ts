import { quote } from '../base/describe.js';
import { isRecord } from '../base/objects.js';
import { checkStep, nameOf, parseName, type FieldPath } from './field-name.js';
import { Field } from './field.js';
import {
  MalformedFormError,
  MAX_DEPTH,
  MAX_FIELDS,
  MAX_NAME_LENGTH,
  nameTooLong,
  tooDeep,
  tooManyFields,
} from './limits.js';

/** For middleware, which has read them by now. A strict DTO or schema would refuse them. */
const NOT_FIELDS = ['_csrf', '_method'];

/**
 * The fields of a parsed body, the same whether its parser has nested the names or left them flat.
 *
 * @param sentNames The names as the client sent them, if they are known. They give back the indexes of rows whose gaps
 * the parser has closed. Values come from `body` alone, so what middleware has changed or removed stays so.
 * @throws MalformedFormError
 */
export function readFields(body: object, sentNames: readonly string[] = []): Field {
  const sent = new Field();
  for (const name of sentNames) addValue(sent, parseName(name).path, '');

  const root = new Field();
  let count = 0;
  const read = (value: unknown, path: FieldPath, sentField: Field | undefined): void => {
    if (path.length > MAX_DEPTH + 1) throw tooDeep();
    if (path.reduce((length, step) => length + step.length, 0) > MAX_NAME_LENGTH) throw nameTooLong();
    const isNested = isGroup(value, body);
    // Not by length: an array may have a billion empty slots.
    const keys = isNested ? Object.keys(value) : [];
    if (keys.length > MAX_FIELDS || (keys.length === 0 && ++count > MAX_FIELDS)) throw tooManyFields();
    if (!isNested) return addValue(root, path, value);
    const items = Object.values(value);
    if (keys.length === 0) return void (fieldAt(root, path).isList = Array.isArray(value));
    if (Array.isArray(value) && !sentField?.children.size && !items.some((item) => isGroup(item, body))) {
      fieldAt(root, path).isList = true;
      return items.forEach((item) => read(item, path, undefined));
    }
    const steps = Array.isArray(value) && sentField?.rows.length === keys.length ? sentField.rows : keys;
    steps.forEach((step, index) => read(items[index], [...path, checkStep(step)], sentField?.children.get(step)));
  };

  const names = Object.keys(body);
  if (names.length > MAX_FIELDS) throw tooManyFields();
  for (const name of names) {
    if (name === '' || NOT_FIELDS.includes(name)) continue;
    const { path, isList } = parseName(name);
    const sentField = path.reduce<Field | undefined>((field, step) => field?.children.get(step), sent);
    read(Reflect.get(body, name), path, sentField);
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

/** An array or a plain object. `@fastify/multipart` can put parts in the body, which point back to it. */
function isGroup(value: unknown, body: object): value is object {
  if (!isRecord(value)) return Array.isArray(value);
  const prototype = Object.getPrototypeOf(value) as object | null;
  return (prototype === null || Object.getPrototypeOf(prototype) === null) && value.fields !== body;
}
