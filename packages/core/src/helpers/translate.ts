import { describeValue, quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { Exchange } from '../request/exchange.js';
import { isPending } from '../base/awaitable.js';
import { assignModel, markHandled, setValue, type Model } from '../base/model.js';
import { invalidOption } from '../base/check-options.js';
import {
  takeObjectKeyword,
  objectArgument,
  textArgument,
  unwrapText,
  type TemplateArguments,
} from './template-arguments.js';

/** The `t` helper: asks the module's `translate` for a message. */
export function translate(exchange: Exchange, { positional, keywords }: TemplateArguments): string {
  const key = textArgument(positional[0], 'The key of t()');
  const { translate: lookUp } = exchange.runtime.settings;
  if (!lookUp) throw invalidOption(`t(${quote(key)}) needs the option "translate" of ViewResolutionModule.`);

  const given = takeObjectKeyword(keywords, 'values') ?? objectArgument(positional[1], 'The values of t()');
  const values = assignModel(plainValues(given), keywords);
  const message: unknown = markHandled(lookUp(key, values, exchange));
  if (typeof message === 'string') return message;
  const found = isPending(message) ? 'a promise. Load the messages before the page renders' : describeValue(message);
  throw new ViewResolutionError('INVALID_RESULT', `translate must return a string for ${quote(key)}, not ${found}.`);
}

/** Copies the values and unwraps safe strings, which a message formatter would treat as objects. It runs no getter. */
function plainValues(given: Model | undefined): Model {
  const values = assignModel({}, given);
  for (const name of Object.keys(values)) {
    const value: unknown = Object.getOwnPropertyDescriptor(values, name)?.value;
    if (typeof value === 'object') setValue(values, name, unwrapText(value));
  }
  return values;
}
