import type { Model } from '../base/model.js';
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

function objectOf({ children }: Field): Model {
  return Object.fromEntries([...children].map(([step, child]) => [step, plainValueOf(child)]));
}

function plainValueOf(field: Field): unknown {
  const { values, children, isList } = field;
  if (field.isArray) return field.rows.map((step) => plainValueOf(children.get(step) as Field));
  if (children.size === 0 && (isList || values.length > 1)) return [...values];
  return values.length === 1 ? values[0] : objectOf(field);
}
