import { isSet } from 'node:util/types';
import { describeValue } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { setValue, type Model } from '../base/model.js';
import { hasMethod, isRecord } from '../base/objects.js';
import { urlTextOf } from '../urls/simple-value.js';

/** What a template passed to a helper, without the marks of its engine. */
export interface TemplateArguments {
  /** With safe strings as plain ones. */
  readonly positional: readonly unknown[];
  /** `id=7` in Nunjucks or Handlebars. */
  readonly keywords: Model | undefined;
}

/** Nunjucks adds an object when a call has keyword arguments, and Handlebars adds its options to every call. */
export function readArguments(given: readonly unknown[]): TemplateArguments {
  const marked = keywordsIn(given.at(-1));
  if (!marked) return { positional: given.map(unwrapText), keywords: undefined };
  let keywords: Model | undefined;
  for (const name of Object.keys(marked)) {
    if (name !== '__keywords') setValue((keywords ??= {}), name, unwrapText(marked[name]));
  }
  return { positional: given.slice(0, -1).map(unwrapText), keywords };
}

function keywordsIn(last: unknown): Model | undefined {
  if (!isRecord(last)) return undefined;
  if (last.__keywords === true) return last;
  return typeof last.name === 'string' && isRecord(last.loc) && isRecord(last.hash) ? last.hash : undefined;
}

/** A safe string of Nunjucks or Handlebars, such as a macro's output, as a plain string. Other values stay. */
export function unwrapText(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof String) return value.toString();
  return hasMethod(value, 'toHTML') && 'string' in value ? String(value.string) : value;
}

/** `what` names the argument in the error, as in "The key of t()". */
export function textArgument(value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw badArgument(what, 'a string', value);
}

/** An argument of named values, which may be left out. */
export function objectArgument(value: unknown, what: string): Model | undefined {
  if (value === undefined || value === null) return undefined;
  if (isRecord(value)) return value;
  throw badArgument(what, 'an object of named values', value);
}

/** Takes out of `keywords` an object that is passed by its parameter's name, as in `query={ page: 2 }`. */
export function namedObject(keywords: Model | undefined, name: string): Model | undefined {
  const named = keywords?.[name];
  // A parameter that happens to have this name is left where it is.
  if (!keywords || !isRecord(named) || urlTextOf(named) !== undefined || isSet(named)) return undefined;
  delete keywords[name];
  return named;
}

export function badArgument(what: string, expected: string, value: unknown): ViewResolutionError {
  return new ViewResolutionError('INVALID_ARGUMENT', `${what} must be ${expected}, not ${describeValue(value)}.`);
}
