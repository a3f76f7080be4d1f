import { quote } from '../base/describe.js';
import type { Model } from '../base/model.js';
import { nameOf, type FieldPath } from './field-name.js';
import type { Field } from './field.js';
import { MalformedFormError } from './limits.js';
import { UNKNOWN, type GroupShape, type Property, type Shape } from './shape.js';
import { fromText } from './text-values.js';

/**
 * The body that the pipes get: the fields as plain objects and arrays, converted to the declared types.
 *
 * @throws MalformedFormError
 */
export function bindFields(root: Field, shape: GroupShape): Model {
  return bindGroup(root, shape, []);
}

function bind(field: Field, shape: Shape, path: FieldPath): unknown {
  if (shape.kind === 'list') return bindList(field, shape.item, path);
  if (field.children.size === 0) return bindValues(field, shape);
  if (shape.kind === 'group') return bindGroup(field, shape, path);
  if (shape.kind !== 'unknown' && shape.kind !== 'any') {
    // Implicit conversion would make "[object Object]" of it.
    throw new MalformedFormError(`The field ${quote(nameOf(path))} takes a value, not fields of its own.`);
  }
  if (shape.kind === 'unknown' && field.hasIndexes) return bindList(field, shape, path);
  return Object.fromEntries([...field.children].map(([key, child]) => [key, bind(child, shape, [...path, key])]));
}

function bindGroup(field: Field, shape: GroupShape, path: FieldPath): Model {
  const properties = shape.properties();
  const group = defaultsOf(shape, [], field);
  field.properties = properties;
  for (const [key, child] of field.children) {
    const property = properties.get(key);
    group[key] = property ? bindProperty(child, property, [...path, key]) : bind(child, UNKNOWN, [...path, key]);
  }
  return group;
}

function bindProperty(field: Field, { shape, isOptional, convertsItself }: Property, path: FieldPath): unknown {
  const getsText = convertsItself && field.children.size === 0;
  // A browser sends the inputs of an optional object even if the visitor has left them all alone.
  if (isOptional && (getsText || shape.kind === 'group') && field.isBlank) return null;
  if (!getsText) return bind(field, shape, path);
  return shape.kind === 'boolean' ? field.values.at(-1) : bindValues(field, UNKNOWN);
}

/** A browser sends nothing for a checkbox that is not ticked, or for a list with nothing chosen. */
function defaultsOf(shape: GroupShape, around: readonly GroupShape[], sent?: Field): Model {
  const defaults: Model = {};
  for (const [key, { shape: property, hasDefault }] of shape.properties()) {
    if (!hasDefault || sent?.children.has(key)) continue;
    if (property.kind === 'boolean') defaults[key] = false;
    else if (property.kind === 'list') defaults[key] = [];
    else if (property.kind === 'group') {
      const chain = [...around, shape];
      if (!chain.some(({ properties }) => properties === property.properties))
        defaults[key] = defaultsOf(property, chain);
    }
  }
  return defaults;
}

function bindList(field: Field, item: Shape, path: FieldPath): unknown[] {
  const { values, children } = field;
  // One empty value is a select's blank option, or a hidden field that stands for an empty list.
  if (children.size === 0)
    return values.length === 1 && values[0] === '' ? [] : values.map((one) => convert(one, item));
  field.isArray = true;
  return field.rows.map((key) => bind(children.get(key) as Field, item, [...path, key]));
}

function bindValues({ values, isList }: Field, shape: Shape): unknown {
  if (values.length === 0) return isList ? [] : {};
  // A hidden field may stand before a checkbox of the same name.
  if (shape.kind === 'boolean') return convert(values.at(-1), shape);
  // Several values where one is declared are left for the validator to refuse.
  return values.length > 1 || isList ? values.map((value) => convert(value, shape)) : convert(values[0], shape);
}

function convert(value: unknown, { kind }: Shape): unknown {
  if (typeof value !== 'string' || kind === 'unknown') return value;
  return fromText(value, kind === 'list' || kind === 'group' ? 'any' : kind);
}
