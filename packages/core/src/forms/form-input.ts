import { isIndex, keyOf, stepsOf } from './field-name.js';
import type { Field } from './field.js';

/** The handler that a form was sent to. */
export interface FormHandler {
  readonly controller: { readonly name: string };
  readonly methodName: string;
}

/**
 * What a visitor typed, by the names of the inputs. The values are in a `#private` field, so logging a request cannot
 * show them.
 */
export class FormInput {
  readonly #fields = new Map<string, Field>();

  constructor(
    root: Field,
    readonly handler: FormHandler,
  ) {
    this.#index(root, '');
  }

  /** The key of every field and group, in the order of the body. */
  get keys(): Iterable<string> {
    return this.#fields.keys();
  }

  /** What was sent under a name, or `undefined` if nothing was. `tags[1]` is also the second value of `tags`. */
  valuesOf(name: string): readonly unknown[] | undefined {
    const field = this.#fields.get(keyOf(name));
    if (field) return field.children.size > 0 ? [...field.children.values()].flatMap(typedIn) : typedIn(field);
    const steps = stepsOf(name);
    const last = steps.pop() ?? '';
    const list = isIndex(last) ? this.#fields.get(steps.join('.')) : undefined;
    return list && Number(last) < list.values.length ? [typedIn(list)[Number(last)]] : undefined;
  }

  /** The keys of the rows that were sent under a name. */
  rowsOf(name: string): readonly string[] {
    const field = this.#fields.get(keyOf(name));
    if (!field) return [];
    return field.children.size > 0 ? field.rows : field.values.map((_, index) => String(index));
  }

  #index(parent: Field, prefix: string): void {
    for (const [step, field] of parent.children) {
      const key = prefix + keyOf(step);
      this.#fields.set(key, field);
      if (field.children.size > 0) this.#index(field, `${key}.`);
    }
  }
}

function typedIn({ typed, values }: Field): readonly unknown[] {
  return typed ?? values;
}
