import type { Rules } from '../base/check-options.js';
import { describeValue } from '../base/describe.js';
import { isPending } from '../base/awaitable.js';
import { markHandled } from '../base/model.js';
import { is } from '../base/rules.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import type { FormErrorDetails } from './refused-form.js';

/** The module's option `forms`. */
export interface FormsOptions {
  /**
   * Trims text and turns CR LF into LF before guards and pipes see a form. A field with "password" in its name is left
   * alone. A refused form still shows what was typed.
   * @default false
   */
  readonly normalize?: boolean;
  /**
   * Words each error for `form.error` and `form.errors`; `undefined` keeps its message. JSON answers do not change.
   * @example
   * ```ts
   * message: ({ code, values }, { locale }) => lookUp(locale, code, values)
   * ```
   */
  message?(this: void, error: FormErrorDetails, exchange: ViewExchange): string | undefined;
}

export const FORMS_RULES: Rules<FormsOptions> = { normalize: is.boolean, message: is.function };

/** The option `message` as a function of the error alone, or `undefined` if it is not set. */
export function messageFormatterOf(
  { message }: FormsOptions = {},
  exchange: ViewExchange,
): ((error: FormErrorDetails) => string) | undefined {
  if (!message) return undefined;
  return (error) => {
    const text: unknown = markHandled(message(error, exchange)) ?? error.message;
    if (typeof text === 'string') return text;
    const found = isPending(text) ? 'a promise. Load the messages before the request' : describeValue(text);
    throw new ViewResolutionError('INVALID_RESULT', `forms.message must return a string or undefined, not ${found}.`);
  };
}
