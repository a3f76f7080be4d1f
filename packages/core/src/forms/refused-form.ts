import { isIndex, keyOf, nameOf, stepsOf, type FieldPath } from './field-name.js';
import type { Field } from './field.js';
import { MAX_DEPTH, MAX_ERRORS } from './limits.js';
import type { Problem } from './problems.js';

/** One error of a refused form. */
export interface FormError {
  /** The input's name, in brackets: `items[5][name]`. `null` for an error of the whole form. */
  readonly field: string | null;
  /** Text for the visitor. */
  readonly message: string;
  /** The validator's name for the rule, such as `isNotEmpty` or `too_small`, if it gave one. */
  readonly code: string | undefined;
}

/** A submitted form and its errors. The input is private, so that no log or JSON of a request's state shows it. */
export class RefusedForm {
  /** Those of the whole form first, then in the order of the fields. */
  readonly errors: readonly FormError[];
  /** A template has asked for the form. */
  wasRead = false;
  /** A template has got one of the errors, or asked whether the form was refused. */
  wasTold = false;
  readonly #fields = new Map<string, Field>();
  readonly #firstMessages = new Map<string, string>();

  /** @param sentNames The names in the order in which they were sent, those of files too, if that is known. */
  constructor(root: Field, problems: readonly Problem[], sentNames: readonly string[] = []) {
    this.#index(root, '');
    const places = placesOf([...sentNames, ...this.#fields.keys()]);
    // A field that sent nothing, such as an unanswered radio group, follows the error that the validator found before.
    let place = -1;
    const placed = problems.slice(0, MAX_ERRORS).map(({ path, message, code }) => {
      const { input, exact } = locate(root, path);
      const field = input.length > 0 ? nameOf(input) : null;
      for (const key of [keyOf(field ?? ''), keyOf(nameOf(exact))]) {
        if (!this.#firstMessages.has(key)) this.#firstMessages.set(key, message);
      }
      if (field !== null) place = places.get(keyOf(field)) ?? place;
      return { error: Object.freeze({ field, message, code }), place: field === null ? -2 : place };
    });
    this.errors = Object.freeze(placed.sort((a, b) => a.place - b.place).map(({ error }) => error));
  }

  /** What was sent under a name. `tags[1]` is also the second value of `tags`. */
  valuesOf(name: string): readonly unknown[] {
    const steps = stepsOf(name);
    const field = this.#fields.get(steps.join('.'));
    if (field)
      return field.children.size > 0 ? [...field.children.values()].flatMap(({ values }) => values) : field.values;
    const last = steps.pop() ?? '';
    const values = isIndex(last) ? this.#fields.get(steps.join('.'))?.values : undefined;
    return values?.slice(Number(last), Number(last) + 1) ?? [];
  }

  /** The keys of the rows that were sent under a name. */
  rowsOf(name: string): readonly string[] {
    const field = this.#fields.get(keyOf(name));
    if (!field) return [];
    return field.children.size > 0 ? field.rows : field.values.map((_, index) => String(index));
  }

  firstMessageOf(name: string): string | undefined {
    return this.#firstMessages.get(keyOf(name));
  }

  #index(parent: Field, prefix: string): void {
    for (const [step, field] of parent.children) {
      const key = prefix + keyOf(step);
      this.#fields.set(key, field);
      this.#index(field, `${key}.`);
    }
  }
}

/** The position of each field, and of each group, in the form. */
function placesOf(names: readonly string[]): Map<string, number> {
  const places = new Map<string, number>();
  for (const name of names) {
    let key = '';
    // Dots within a bracket, or in the name of a file input, have passed no limit.
    for (const step of stepsOf(name).slice(0, MAX_DEPTH + 1)) {
      key = key ? `${key}.${step}` : step;
      if (!places.has(key)) places.set(key, places.size);
    }
  }
  return places;
}

/**
 * A validator's path with the names and indexes that were sent. `input` leaves out the position of one value among
 * those of a multiple select, since no input has that name.
 */
function locate(root: Field, path: FieldPath): { input: FieldPath; exact: FieldPath } {
  const exact: string[] = [];
  let inputLength = path.length;
  let field: Field | undefined = root;
  for (const given of path) {
    if (field?.values.length && isIndex(given)) inputLength = exact.length;
    const step: string = field?.keyFor(given) ?? given;
    exact.push(step);
    field = field?.children.get(step);
  }
  return { input: exact.slice(0, inputLength), exact };
}
