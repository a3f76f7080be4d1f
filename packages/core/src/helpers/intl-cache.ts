import { LRUCache } from 'lru-cache';
import { messageOf, quote } from '../base/describe.js';
import type { Model } from '../base/model.js';
import { didYouMean } from '../base/near-name.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { ViewRuntime } from '../runtime/view-runtime.js';
import { unwrapText } from './template-arguments.js';

/** For each kind of formatter. Visitors choose the locale, so there has to be a limit. */
export const MAX_FORMATTERS = 256;

type FormatterClass<Formatter> = new (locales: string[], options: Model) => Formatter;

/** One application's `Intl` formatters. Making one takes far longer than using it. */
export class FormatterCache {
  readonly #dates = new LRUCache<string, Intl.DateTimeFormat>({ max: MAX_FORMATTERS });
  readonly #numbers = new LRUCache<string, Intl.NumberFormat>({ max: MAX_FORMATTERS });

  /** @param defaultLocale For a locale that `Intl` does not know, where it would otherwise use the server's own. */
  constructor(private readonly defaultLocale: string) {}

  date(locale: string, options: Model): Intl.DateTimeFormat {
    return this.#get(this.#dates, Intl.DateTimeFormat, 't.date', locale, options);
  }

  number(locale: string, options: Model): Intl.NumberFormat {
    return this.#get(this.#numbers, Intl.NumberFormat, 't.number', locale, options);
  }

  #get<Formatter extends object>(
    cache: LRUCache<string, Formatter>,
    Class: FormatterClass<Formatter>,
    helper: string,
    locale: string,
    options: Model,
  ): Formatter {
    const key = keyOf(locale, options);
    let formatter = cache.get(key);
    if (!formatter) cache.set(key, (formatter = create(Class, helper, [locale, this.defaultLocale], options)));
    return formatter;
  }
}

const caches = new WeakMap<ViewRuntime, FormatterCache>();

/** The formatters of an application. One that formats nothing has none. */
export function formattersOf(runtime: ViewRuntime): FormatterCache {
  let cache = caches.get(runtime);
  if (!cache) caches.set(runtime, (cache = new FormatterCache(runtime.settings.defaultLocale)));
  return cache;
}

/** Not JSON, which is slower than the formatting itself, and writes `null` for `NaN`. */
function keyOf(locale: string, options: Model): string {
  let key = locale;
  for (const name in options) key += `\0${name}\0${typeof options[name]}\0${String(options[name])}`;
  return key;
}

/** `Intl` ignores an option that it does not know. Noting which ones it reads lets a misspelled one be an error. */
function create<Formatter>(
  Class: FormatterClass<Formatter>,
  helper: string,
  locales: string[],
  options: Model,
): Formatter {
  const known = new Set<string>();
  const get = (_: Model, name: string): unknown => {
    known.add(name);
    return unwrapText(options[name]);
  };
  let formatter: Formatter;
  try {
    formatter = new Class(locales, new Proxy({}, { get }));
  } catch (cause) {
    throw new ViewResolutionError('INVALID_ARGUMENT', `${helper}() cannot use its options: ${messageOf(cause)}`, {
      cause,
    });
  }
  const unknown = Object.keys(options).find((name) => !known.has(name));
  if (unknown === undefined) return formatter;
  const message = `${helper}() has no option ${quote(unknown)}.${didYouMean(unknown, known)}`;
  throw new ViewResolutionError('INVALID_ARGUMENT', message);
}
