import { isSet } from 'node:util/types';
import { describeValue } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { setValue, type Model } from '../base/model.js';
import { hasMethod, isRecord } from '../base/objects.js';
import { urlTextOf } from '../urls/simple-value.js';

/** The arguments that a template passed to a helper, in one form for every engine. */
export interface TemplateArguments {
  /** An engine's safe strings are plain strings here. */
  readonly positional: readonly unknown[];
  /** Keyword arguments, such as `id=7` in Nunjucks or Handlebars. */
  readonly keywords: Model | undefined;
}

/**
 * Separates keyword arguments from positional ones. Nunjucks passes keywords as a last argument that has `__keywords`.
 * Handlebars passes its options as the last argument of every call, with the keywords in `hash`.
 */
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

/** A safe string of Nunjucks or Handlebars, such as a macro's output, as a plain string. Other values are unchanged. */
export function unwrapText(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof String) return value.toString();
  return hasMethod(value, 'toHTML') && 'string' in value ? String(value.string) : value;
}

/** Checks that an argument is a string. `what` names it in the error, as in "The key of t()". */
export function textArgument(value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw badArgument(what, 'a string', value);
}

/** Checks that an optional argument is an object of named values. */
export function objectArgument(value: unknown, what: string): Model | undefined {
  if (value === undefined || value === null) return undefined;
  if (isRecord(value)) return value;
  throw badArgument(what, 'an object of named values', value);
}

/** Removes from `keywords`, and returns, an object that was passed by name, as in `query={ page: 2 }`. */
export function takeObjectKeyword(keywords: Model | undefined, name: string): Model | undefined {
  const named = keywords?.[name];
  // In `query='tea'` or `query=date`, the keyword is an ordinary value that happens to have this name.
  if (!keywords || !isRecord(named) || urlTextOf(named) !== undefined || isSet(named)) return undefined;
  delete keywords[name];
  return named;
}

/** The error for an argument of the wrong kind. */
export function badArgument(what: string, expected: string, value: unknown): ViewResolutionError {
  return new ViewResolutionError('INVALID_ARGUMENT', `${what} must be ${expected}, not ${describeValue(value)}.`);
}
