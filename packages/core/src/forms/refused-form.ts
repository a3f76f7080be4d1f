import type { Model } from '../base/model.js';
import { keyOf, nameOf, stepsOf } from './field-name.js';
import type { Field } from './field.js';
import { FormInput, type FormHandler } from './form-input.js';
import { MAX_DEPTH, MAX_ERRORS } from './limits.js';
import { locate } from './locate.js';
import type { Problem } from './problems.js';
import type { GroupShape, Property } from './shape.js';

/** One error of a refused form. */
export interface FormError {
  /** The input's name, in brackets: `items[5][name]`. `null` for an error of the whole form. */
  readonly field: string | null;
  /** Text for the visitor. */
  readonly message: string;
  /** The validator's name for the rule, such as `isNotEmpty` or `too_small`, if it gave one. */
  readonly code: string | undefined;
}

/** An error as the option `forms.message` gets it. */
export interface FormErrorDetails extends FormError {
  /**
   * The rule's arguments, never the submitted value: `{ constraints: [8] }` for class-validator's `@MinLength(8)`, or
   * a schema's bounds, such as `minimum`. Empty if none are known.
   */
  readonly values: Readonly<Model>;
}

/** What is known of a form apart from its errors. */
export interface Submission {
  readonly handler: FormHandler;
  readonly fields: Field;
  readonly shape: GroupShape;
  /** The names in the order in which they were sent, those of files too, if that is known. */
  readonly sentNames: readonly string[] | undefined;
}

/** A submitted form and its errors. */
export class RefusedForm {
  readonly input: FormInput;
  /** Those of the whole form first, then in the order of the fields. Each also has `values`, which is not enumerable. */
  readonly errors: readonly FormError[];
  /** A template has used the form. */
  wasRead = false;
  /** A template has read an error or `form.submitted`, so the visitor can tell that the form was refused. */
  wasRefusalShown = false;
  readonly #firstMessages = new Map<string, string>();

  /** @param formatMessage Gives the message for an error, as the option `forms.message` does. */
  constructor(
    submission: Submission,
    problems: readonly Problem[],
    formatMessage?: (error: FormErrorDetails) => string,
  ) {
    const { handler, fields, shape, sentNames = [] } = submission;
    this.input = new FormInput(fields, handler);
    const places = positionsOf([...sentNames, ...this.input.keys]);
    // A field that was not sent, such as an unanswered radio group, has no position. Its error follows the previous
    // error.
    let place = -1;
    const placed = problems.slice(0, MAX_ERRORS).map((problem) => {
      const { input, exact, property } = locate(fields, shape, problem.path);
      const { code } = problem;
      const field = input.length > 0 ? nameOf(input) : null;
      const values = valuesOf(problem, property);
      const message = formatMessage
        ? formatMessage({ field, message: problem.message, code, values })
        : problem.message;
      const key = keyOf(field ?? '');
      this.#noteMessage(key, message);
      if (exact.length > input.length) this.#noteMessage(keyOf(nameOf(exact)), message);
      if (field !== null) place = places.get(key) ?? place;
      const error = Object.defineProperty({ field, message, code }, 'values', { value: values });
      return { error: Object.freeze(error), place: field === null ? -2 : place };
    });
    this.errors = Object.freeze(placed.sort((a, b) => a.place - b.place).map(({ error }) => error));
  }

  firstMessageOf(name: string): string | undefined {
    return this.#firstMessages.get(keyOf(name));
  }

  #noteMessage(key: string, message: string): void {
    if (!this.#firstMessages.has(key)) this.#firstMessages.set(key, message);
  }
}

/** class-validator's errors lack the arguments of their rules, so those are looked up in the DTO. */
function valuesOf({ code, message, values }: Problem, property: Property | undefined): Readonly<Model> {
  const named = property?.rules.filter(({ name }) => name === code) ?? [];
  // Two rules of one name, such as two of @Matches, differ only in their messages.
  const rule = named.length === 1 ? named[0] : named.find((one) => one.message === message);
  return rule ? { constraints: rule.constraints, ...values } : (values ?? {});
}

/** The position of each field, and of each group, in the form. */
function positionsOf(names: readonly string[]): Map<string, number> {
  const places = new Map<string, number>();
  for (const name of names) {
    if (places.has(name)) continue;
    let key = '';
    // The depth limit has not checked dots inside brackets or the names of file inputs, so apply it here.
    for (const step of stepsOf(name).slice(0, MAX_DEPTH + 1)) {
      key = key ? `${key}.${step}` : step;
      if (!places.has(key)) places.set(key, places.size);
    }
  }
  return places;
}
