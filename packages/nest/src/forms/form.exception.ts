import { HttpException } from '@nestjs/common';
import { describeValue, isRecord, ViewResolutionError } from '#core';

// Registered, so that the ESM and CommonJS builds know each other's exceptions.
const BRAND = Symbol.for('nest-view-resolution.FormException');

/**
 * Refuses a form for a reason that no pipe knows. From a `@FormView` handler, a browser gets the form again with these
 * errors. Any other client gets 422, with the messages as a list in `message` and by field in `errors`.
 *
 * @example
 * ```ts
 * throw new FormException({ title: 'That book is on the shelf already' });
 * throw new FormException({ '': 'Wrong email or password' }); // An error of the whole form.
 * ```
 */
export class FormException extends HttpException {
  /** The messages of each field. */
  readonly errors: Readonly<Record<string, readonly string[]>>;

  /**
   * @param errors One or more messages for each field, such as `title` or `items.0.name`. An index is a position in the
   * array that the handler was given. The field `''` is the whole form.
   */
  constructor(errors: Readonly<Record<string, string | readonly string[] | undefined>>) {
    const byField = toLists(errors);
    const message = Object.values(byField).flat();
    super({ statusCode: 422, error: 'Unprocessable Entity', message, errors: byField }, 422);
    this.errors = byField;
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }
}

export function isFormException(error: unknown): error is FormException {
  return isRecord(error) && BRAND in error;
}

function toLists(errors: unknown): Record<string, string[]> {
  const entries = Object.entries(isRecord(errors) ? errors : {})
    .map(([field, given]): [string, unknown[]] => [field, given === undefined ? [] : [given].flat()])
    .filter(([, messages]) => messages.length > 0);
  if (entries.length > 0 && entries.every(([, messages]) => messages.every((text) => typeof text === 'string'))) {
    return Object.fromEntries(entries) as Record<string, string[]>;
  }
  throw new ViewResolutionError(
    'INVALID_ARGUMENT',
    `FormException takes at least one message, as in { title: 'Enter a title' }, not ${describeValue(errors)}.`,
  );
}
