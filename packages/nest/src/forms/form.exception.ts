import { HttpException } from '@nestjs/common';
import { describeValue, formProblem, isRecord, stepsOf, ViewResolutionError, type Problem } from '#core';

// Registered, so that the ESM and CommonJS builds know each other's exceptions.
const BRAND = Symbol.for('nest-view-resolution.FormException');

/** A message of a {@link FormException}, with what the option `forms.message` needs to translate it. */
export interface FormMessage {
  /** The text for JSON clients, and for the page unless `forms.message` gives another. */
  readonly message: string;
  /** Names the cause, as a validator names its rule. */
  readonly code?: string;
  /** The arguments of the message. */
  readonly values?: Readonly<Record<string, unknown>>;
}

/**
 * Refuses a form for a reason that no pipe knows. From a `@FormView` handler, a browser gets the form again with these
 * errors. Any other client gets 422, with the messages as a list in `message` and by field in `errors`.
 *
 * @example
 * ```ts
 * throw new FormException({ title: 'That book is on the shelf already' });
 * throw new FormException({ '': 'Wrong email or password' }); // An error of the whole form.
 * throw new FormException({ count: { message: 'Only 3 are left', code: 'stock', values: { left: 3 } } });
 * ```
 */
export class FormException extends HttpException {
  /** The messages of each field. */
  readonly errors: Readonly<Record<string, readonly string[]>>;
  /** @internal */
  declare readonly [BRAND]: ReadonlyMap<string, readonly FormMessage[]>;

  /**
   * @param errors One or more messages for each field, such as `title` or `items.0.name`. An index is a position in the
   * array that the handler was given. The field `''` is the whole form.
   */
  constructor(errors: Readonly<Record<string, string | FormMessage | readonly (string | FormMessage)[] | undefined>>) {
    const details = messagesByField(errors);
    const byField = Object.fromEntries([...details].map(([field, all]) => [field, all.map(({ message }) => message)]));
    const message = Object.values(byField).flat();
    super({ statusCode: 422, error: 'Unprocessable Entity', message, errors: byField }, 422);
    this.errors = byField;
    Object.defineProperty(this, BRAND, { value: details });
  }
}

export function isFormException(error: unknown): error is FormException {
  return isRecord(error) && BRAND in error;
}

/** The exception's `errors`, each with the code and values that it was given. */
export function problemsOfFormException(exception: FormException): Problem[] {
  return Object.entries(exception.errors).flatMap(([field, messages]) =>
    messages.map((message, at) => {
      const { code, values } = exception[BRAND].get(field)?.[at] ?? {};
      return formProblem(stepsOf(field), message, code, values);
    }),
  );
}

function messagesByField(errors: unknown): Map<string, FormMessage[]> {
  const entries = Object.entries(isRecord(errors) ? errors : {})
    .map(([field, given]): [string, unknown[]] => [field, given === undefined ? [] : [given].flat()])
    .filter(([, messages]) => messages.length > 0)
    .map(([field, all]) => [field, all.map((one) => (typeof one === 'string' ? { message: one } : one))] as const);
  if (entries.length > 0 && entries.every(([, messages]) => messages.every(isMessage))) {
    return new Map(entries as [string, FormMessage[]][]);
  }
  throw new ViewResolutionError(
    'INVALID_ARGUMENT',
    "FormException takes at least one message, as in { title: 'Enter a title' } or " +
      `{ title: { message, code, values } }, not ${describeValue(errors)}.`,
  );
}

function isMessage(given: unknown): boolean {
  if (!isRecord(given)) return false;
  const { message, code = '', values = {} } = given;
  return typeof message === 'string' && typeof code === 'string' && isRecord(values);
}
