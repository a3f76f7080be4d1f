import type { Model } from '../base/model.js';
import { isRecord } from '../base/objects.js';
import { parseName } from './field-name.js';
import type { Field } from './field.js';
import { NOT_FIELDS } from './read-fields.js';
import type { GroupShape } from './shape.js';

/**
 * The body that guards and interceptors see: every field at the path where the handler will get it, but still as text
 * and without defaults. Otherwise `user.role=admin` would pass a guard that checks `body.user?.role`.
 */
export class GuardBody {
  readonly body: Model;
  /** The parser's flat keys, such as `user[role]` on Fastify. They stay on the body, but are not enumerable. */
  readonly #flat: [name: string, value: unknown][];

  /** @param fields The fields of `parsed`, after the binder has marked which of them become arrays. */
  constructor(
    readonly fields: Field,
    parsed: object,
  ) {
    this.body = objectOf(fields);
    const others: [string, unknown][] = Object.entries(parsed).filter(([name]) => !fields.children.has(name));
    for (const [name, value] of others) {
      const enumerable = NOT_FIELDS.includes(name);
      Object.defineProperty(this.body, name, { value, enumerable, writable: true, configurable: true });
    }
    this.#flat = others.filter(([name]) => !NOT_FIELDS.includes(name));
  }

  /** Whether `current` is this body, and no guard or interceptor has changed it. Then `fields` need not be read again. */
  isUntouched(current: object): boolean {
    if (current !== this.body || this.#flat.some(([name, value]) => this.body[name] !== value)) return false;
    const keys = Object.keys(current).filter((key) => !NOT_FIELDS.includes(key));
    return hasChildren(current, keys, this.fields);
  }

  /** Carries over to `fields` what a guard or an interceptor has changed or deleted under a flat key. */
  applyFlatChanges(fields: Field): void {
    for (const [name, original] of this.#flat) {
      const value = this.body[name];
      if (value === original) continue;
      const { path } = parseName(name);
      const field = fields.find(path);
      if (value === undefined) fields.find(path.slice(0, -1))?.children.delete(path.at(-1) as string);
      else if (field) field.values = [value].flat();
    }
  }
}

/** Whether the handler may get a field of this body at another path than the parser has given it. */
export function needsNesting(parsed: object, shape: GroupShape): boolean {
  return Object.keys(parsed).some(
    (name) =>
      typeof Reflect.get(parsed, name) === 'object' || /[.[]/.test(name) || shape.byInput(name)?.shape.kind === 'list',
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
