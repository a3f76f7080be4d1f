import { quote } from '../base/describe.js';
import type { Model } from '../base/model.js';
import { nameOf, type FieldPath } from './field-name.js';
import { Field, isEmpty } from './field.js';
import { MalformedFormError } from './limits.js';
import { UNKNOWN, type GroupShape, type ListShape, type Property, type ScalarShape, type Shape } from './shape.js';
import { fromText, isInvalid, type TimeZone } from './text-values.js';

/** The result of converting a form's fields. */
export interface Binding {
  /** What the pipes get: plain objects and arrays, with values of the declared types. */
  readonly body: Model;
  /** Values that could not be converted, and that have no validation rule to refuse them. */
  readonly unreadable: { readonly path: FieldPath; readonly expected: 'number' | 'date' | 'value' }[];
  /**
   * The defaults in `body`, such as `false` for an unticked box, whose properties have `@Transform`. A transform
   * expects text, so these are set after it has run.
   */
  readonly lateDefaults: {
    /**
     * The path to the value. Each step has the property's name and the input's name. In an array, both are the index.
     */
    readonly steps: readonly { readonly name: string; readonly input: string }[];
    readonly value: unknown;
    readonly isOptional: boolean;
  }[];
  /** Fields that their DTO does not declare. */
  readonly undeclared: { readonly path: FieldPath; readonly group: GroupShape }[];
}

/**
 * Converts the fields to the declared types, and notes on each field how it was converted.
 *
 * @throws MalformedFormError
 */
export function bindFields(root: Field, shape: GroupShape, timeZone: TimeZone): Binding {
  const binder = new Binder(timeZone);
  const { unreadable, lateDefaults, undeclared } = binder;
  return { body: binder.bindGroup(root, shape, []), unreadable, lateDefaults, undeclared };
}

class Binder {
  readonly unreadable: Binding['unreadable'] = [];
  readonly lateDefaults: Binding['lateDefaults'] = [];
  readonly undeclared: Binding['undeclared'] = [];
  /** The classes for which a default object is being made. It stops the recursion if a class contains itself. */
  readonly #defaulting: GroupShape['properties'][] = [];
  /** The path from the body to the value that is being converted. */
  readonly #steps: { name: string; input: string }[] = [];

  constructor(private readonly timeZone: TimeZone) {}

  bindGroup(field: Field, declared: GroupShape, path: FieldPath): Model {
    const { discriminator } = declared;
    const choice = discriminator && field.children.get(discriminator.input)?.values;
    const subtype = discriminator?.subtypes.find(({ value }) => choice?.length === 1 && choice[0] === String(value));
    const group = (field.group = subtype?.shape ?? declared);
    const object: Model = {};
    const dependent: [input: string, Property][] = [];
    const fill = (input: string, property: Property, shape: Shape): void => {
      const child = field.children.get(input);
      const value = this.#inside(property.name, input, () =>
        child
          ? this.#bindProperty(child, property, shape, [...path, input])
          : this.#defaultOf(shape, group, [...path, input]),
      );
      if (child) return void (object[input] = value);
      if (value === undefined) return;
      object[input] = value;
      const { name, hasTransform, isOptional = false } = property;
      if (hasTransform) this.lateDefaults.push({ steps: [...this.#steps, { name, input }], value, isOptional });
    };
    const add = (input: string, property: Property): void =>
      property.shapeIn ? void dependent.push([input, property]) : fill(input, property, property.shape);

    for (const property of group.properties()) {
      const { inputs, hasDefault } = property;
      if (hasDefault && !inputs.some((input) => field.children.has(input))) add(inputs[0], property);
    }
    for (const [input, child] of field.children) {
      const property = group.byInput(input);
      if (subtype && input === discriminator?.input) object[input] = subtype.value;
      else if (property) add(input, property);
      else {
        if (group.label !== undefined) this.undeclared.push({ path: [...path, input], group });
        object[input] = this.#bind(child, UNKNOWN, [...path, input]);
      }
    }
    // A function in @Type may choose the class from the other properties or from its own text, so these come last.
    for (const [input, property] of dependent) {
      const child = field.children.get(input);
      const holder = child ? { ...object, [input]: textOf(child) } : object;
      fill(input, property, property.shapeIn?.(holder) ?? UNKNOWN);
    }
    return object;
  }

  #inside(name: string, input: string, bind: () => unknown): unknown {
    this.#steps.push({ name, input });
    const value = bind();
    this.#steps.pop();
    return value;
  }

  /** A browser sends nothing for a checkbox that is not ticked, or for a list with nothing chosen. */
  #defaultOf(shape: Shape, holder: GroupShape, path: FieldPath): unknown {
    if (shape.kind === 'boolean') return false;
    if (shape.kind === 'list') return [];
    if (shape.kind !== 'group' || [...this.#defaulting, holder.properties].includes(shape.properties)) return undefined;
    this.#defaulting.push(holder.properties);
    const object = this.bindGroup(new Field(), shape, path);
    this.#defaulting.pop();
    return object;
  }

  #bindProperty(field: Field, { isOptional, hasTransform }: Property, shape: Shape, path: FieldPath): unknown {
    const getsText = hasTransform && field.children.size === 0;
    const one = shape.kind === 'list' && isSingle(field, shape) ? shape.item : shape;
    // A browser sends the inputs of an optional object even if the visitor has left them all alone.
    if (isOptional && (getsText || one.kind === 'group') && field.isBlank) return null;
    if (!getsText) return this.#bind(field, one, path);
    return shape.kind === 'boolean' ? field.values.at(-1) : this.#bindValues(field, UNKNOWN, path);
  }

  #bind(field: Field, shape: Shape, path: FieldPath): unknown {
    if (shape.kind === 'list') return this.#bindList(field, shape.item, path);
    if (field.children.size === 0) return this.#bindValues(field, shape, path);
    if (shape.kind === 'group') return this.bindGroup(field, shape, path);
    if (shape.kind !== 'unknown' && shape.kind !== 'any' && shape.kind !== 'map') {
      // class-transformer's implicit conversion would turn the nested fields into "[object Object]".
      throw new MalformedFormError(`The field ${quote(nameOf(path))} takes a value, not fields of its own.`);
    }
    if (shape.kind === 'unknown' && field.hasIndexes) return this.#bindList(field, shape, path);
    const item = shape.kind === 'map' ? shape.item : shape;
    return Object.fromEntries(
      [...field.children].map(([key, child]) => [
        key,
        this.#inside(key, key, () => this.#bind(child, item, [...path, key])),
      ]),
    );
  }

  #bindList(field: Field, item: Shape, path: FieldPath): unknown[] {
    const { values, children } = field;
    if (children.size === 0) {
      field.isList = true;
      // A lone empty first value is a hidden field or a blank option, and is dropped. Other empty values keep their
      // places.
      field.skipsFirst = values.findLastIndex(isEmpty) === 0;
      return values.slice(field.skipsFirst ? 1 : 0).map((value) => this.#convert(value, item, path));
    }
    field.isArray = true;
    return field.rows.map((key, at) => {
      const row = children.get(key) as Field;
      const shape: Shape = isNestedList(row, item) ? { kind: 'list', item } : item;
      return this.#inside(String(at), String(at), () => this.#bind(row, shape, [...path, key]));
    });
  }

  #bindValues({ values, isList }: Field, shape: Shape, path: FieldPath): unknown {
    if (values.length === 0) return isList ? [] : {};
    // A hidden field may stand before a checkbox of the same name.
    if (shape.kind === 'boolean' || (values.length === 1 && !isList)) return this.#convert(values.at(-1), shape, path);
    // Several values where one is declared are left for the validator to refuse.
    return values.map((value) => this.#convert(value, shape, path));
  }

  #convert(value: unknown, shape: Shape, path: FieldPath): unknown {
    if (shape.kind === 'unknown') return value;
    // class-transformer throws on a null item in a list with a discriminator.
    if (shape.kind === 'group' && shape.discriminator) return value;
    if (shape.kind === 'list' || shape.kind === 'group' || shape.kind === 'map') return isEmpty(value) ? null : value;
    if (typeof value !== 'string' && !isEmpty(value)) return value;
    const converted = typeof value === 'string' ? fromText(value, shape.kind, this.timeZone) : null;
    if (converted === null) return this.#blankOf(shape, path);
    if (!shape.hasTypeRule && isInvalid(converted)) {
      this.unreadable.push({ path, expected: shape.kind === 'date' ? 'date' : 'number' });
    }
    return converted;
  }

  #blankOf({ kind, blank, hasTypeRule }: ScalarShape, path: FieldPath): unknown {
    if (blank !== 'invalid') return blank === 'text' ? '' : null;
    // class-transformer makes `false` of any invalid boolean.
    if (!hasTypeRule || kind === 'boolean') this.unreadable.push({ path, expected: 'value' });
    return kind === 'date' ? new Date(NaN) : NaN;
  }
}

/** Whether a single object was sent for a property that accepts either one object or a list of them. */
function isSingle({ children }: Field, { item, mayBeSingle }: ListShape): boolean {
  if (!mayBeSingle || item.kind !== 'group') return false;
  return [...children.keys()].some((key) => item.byInput(key) ?? key === item.discriminator?.input);
}

/** Whether an item of a list is a list itself. TypeScript emits the same type for `number[]` and `number[][]`. */
function isNestedList(row: Field, item: Shape): boolean {
  if (item.kind === 'list') return false;
  if (item.kind === 'boolean' && row.isList && row.values.length > 0) return true;
  if (!row.hasIndexes) return false;
  if (item.kind === 'group') return item.properties().length > 0 && !row.rows.some((key) => item.byInput(key));
  // An item of unknown type may be a record with numeric ids as keys. It is a list only if its keys are 0, 1, 2 and so
  // on.
  return item.kind !== 'any' || row.rows.every((key, at) => key === String(at));
}

/** A field's unconverted text, as nested objects. */
function textOf({ values, children }: Field): unknown {
  if (children.size === 0) return values.length === 1 ? values[0] : values;
  return Object.fromEntries([...children].map(([key, child]) => [key, textOf(child)]));
}
