import type { Model } from '../base/model.js';
import { isRecord } from '../base/objects.js';
import { parseName, type FieldPath } from './field-name.js';
import { Field } from './field.js';
import { IGNORED_KEYS, readFields } from './read-fields.js';
import { nameAsSent } from './sent-keys.js';
import type { GroupShape } from './shape.js';

/** A key that the parser has not nested, such as `user.role`, or `user[role]` on Fastify. */
interface FlatKey {
  readonly name: string;
  readonly path: FieldPath;
  readonly value: unknown;
  /** A snapshot of `value` if it is an array or object, to detect changes that are made in place. */
  readonly content: Field | undefined;
}

/**
 * The body that guards and interceptors see. It has the parser's keys, and also every field at the path where the
 * handler will get it, as text and without defaults. Otherwise `user.role=admin` would pass a guard that checks
 * `body.user?.role`. A change under either name reaches the handler.
 */
export class GuardBody {
  readonly body: Model;
  /** The nested fields as they were first put in {@link body}. */
  readonly #nested: Model;
  readonly #parsed: Model;
  readonly #flat: FlatKey[];

  /**
   * @param fields The fields of `parsed`, after the binder has marked which of them become arrays.
   * @param sent The names as the client sent them.
   */
  constructor(
    readonly fields: Field,
    parsed: object,
    private readonly sent: Field,
  ) {
    this.#parsed = { ...parsed };
    this.#nested = objectOf(fields);
    this.body = { ...parsed, ...this.#nested };
    const wasSent = (name: string): boolean => fields.find(parseName(name).path) !== undefined;
    this.#flat = Object.entries(this.#parsed)
      .filter(([name]) => !fields.children.has(name) && !IGNORED_KEYS.includes(name))
      .map(([name, value]) => {
        const { path } = parseName(nameAsSent(name, wasSent));
        return { name, path, value, content: typeof value === 'object' ? this.#readOne(name, path, value) : undefined };
      });
  }

  /**
   * Makes the body enumerate as the parser made it, for interceptors that walk through it or copy it. The nested paths
   * stay readable, but are not enumerable. Changes that guards have made are kept.
   *
   * @param isNormalized `forms.normalize` is on. The parser's arrays and objects hold the untrimmed text, so they are
   * not put back.
   */
  showAsParsed(isNormalized: boolean): void {
    const targets = new Set(this.#flat.map(({ path }) => path[0]));
    for (const [key, field] of this.fields.children) {
      if (!Object.hasOwn(this.body, key)) continue;
      const original = this.#parsed[key];
      if (!Object.hasOwn(this.#parsed, key)) Reflect.defineProperty(this.body, key, { enumerable: false });
      else if (targets.has(key) || !isValueOf(this.body[key], field)) continue;
      else if (typeof original === 'string') this.body[key] = field.values[0];
      else if (!isNormalized) this.body[key] = original;
    }
  }

  /**
   * Reads the fields from the request's current body, which is {@link body} unless a guard or an interceptor replaced
   * it.
   */
  read(current: Model): Field {
    const nested = { ...current };
    for (const { name } of this.#flat) delete nested[name];
    for (const key of new Set(this.#flat.map(({ path }) => path[0] as string))) {
      // A copy such as { ...body } lacks the nested keys, which are not enumerable. Take those from the original.
      const holder = Object.hasOwn(current, key) || Object.hasOwn(this.#parsed, key) ? current : this.body;
      if (Object.hasOwn(holder, key)) nested[key] = holder[key];
    }
    const changed = this.#flat.filter((flat) => this.#isChanged(flat, current));
    const keys = Object.keys(nested).filter((key) => !IGNORED_KEYS.includes(key));
    if (changed.length === 0 && hasChildren(nested, keys, this.fields)) return this.fields;

    const fields = readFields(nested, this.#namesOf(nested));
    // If a field was changed under both its flat key and its nested path, the nested value wins.
    for (const { name, path } of changed.filter(({ path }) => isSame(fields.find(path), this.fields.find(path)))) {
      const field = current[name] === undefined ? undefined : this.#readOne(name, path, current[name]);
      if (field) fields.find(path.slice(0, -1))?.children.set(path.at(-1) as string, field);
      else remove(fields, path);
    }
    return fields;
  }

  /**
   * The row keys for {@link readFields}. An array from the parser may have another order than one that this class made,
   * so each gets the keys from its own source.
   */
  #namesOf(nested: Model): Field {
    const names = new Field();
    for (const [key, field] of this.fields.children) {
      names.children.set(key, (nested[key] === this.#parsed[key] && this.sent.children.get(key)) || field);
    }
    return names;
  }

  #isChanged({ name, path, value, content }: FlatKey, current: Model): boolean {
    const now = current[name];
    if (now !== undefined) return content ? !isSame(this.#readOne(name, path, now), content) : now !== value;
    // The flat key is gone. That removes the field, unless the application has put its own value at the nested path.
    const key = path[0] as string;
    if (!Object.hasOwn(current, key)) return true;
    const mayBeCopied = current === this.body || Object.getOwnPropertyDescriptor(this.body, key)?.enumerable === true;
    return mayBeCopied && current[key] === this.#nested[key];
  }

  #readOne(name: string, path: FieldPath, value: unknown): Field | undefined {
    return readFields({ [name]: value }, this.fields).find(path);
  }
}

/** Whether the handler may get a field of this body at another path than the parser has given it. */
export function needsNesting(parsed: object, shape: GroupShape): boolean {
  return Object.keys(parsed).some(
    (name) =>
      typeof Reflect.get(parsed, name) === 'object' || /[.[]/.test(name) || shape.byInput(name)?.shape.kind === 'list',
  );
}

/** Removes a field, and each group that it leaves empty. */
function remove(parent: Field, [step = '', ...rest]: FieldPath): void {
  const field = parent.children.get(step);
  if (field && rest.length > 0) remove(field, rest);
  if (rest.length === 0 || field?.children.size === 0) parent.children.delete(step);
}

function isSame(a: Field | undefined, b: Field | undefined): boolean {
  if (!a || !b || a.values.length !== b.values.length || a.children.size !== b.children.size) return false;
  return (
    a.values.every((value, at) => value === b.values[at]) &&
    [...a.children].every(([step, child]) => isSame(child, b.children.get(step)))
  );
}

/** Whether a value still is what {@link plainValueOf} made of the field. */
function isValueOf(value: unknown, field: Field): boolean {
  const { values, children } = field;
  if (!Array.isArray(value)) {
    if (children.size === 0) return !field.isList && values.length === 1 && value === values[0];
    return !field.isArray && isRecord(value) && hasChildren(value, Object.keys(value), field);
  }
  if (children.size === 0) {
    const isList = field.isList || values.length > 1;
    return isList && value.length === values.length && values.every((one, at) => one === value[at]);
  }
  const isSameLength = field.isArray && value.length === children.size;
  return isSameLength && field.rows.every((step, at) => isValueOf(value[at], children.get(step) as Field));
}

function hasChildren(object: object, keys: readonly string[], { children }: Field): boolean {
  if (keys.length !== children.size) return false;
  return keys.every((key) => children.has(key) && isValueOf(Reflect.get(object, key), children.get(key) as Field));
}

function objectOf({ children }: Field): Model {
  return Object.fromEntries([...children].map(([step, child]) => [step, plainValueOf(child)]));
}

function plainValueOf(field: Field): unknown {
  const { values, children, isList } = field;
  if (field.isArray) return field.rows.map((step) => plainValueOf(children.get(step) as Field));
  if (children.size === 0 && (isList || values.length > 1)) return [...values];
  return values.length === 1 ? values[0] : objectOf(field);
}
