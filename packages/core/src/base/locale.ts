import Negotiator from 'negotiator';

/** Browsers send a few dozen characters. What comes later in an endless header is not worth parsing. */
const MAX_HEADER_LENGTH = 256;
const MAX_TAG_LENGTH = 64;

/** The canonical BCP 47 form of `tag`, or `undefined` if it is not a locale. `de_CH` is read as `de-CH`. */
export function canonicalLocale(tag: unknown): string | undefined {
  if (typeof tag !== 'string' || tag.length > MAX_TAG_LENGTH) return undefined;
  try {
    return Intl.getCanonicalLocales(tag.replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

/** The whole entries at the start of an `Accept-Language` header, as many as are worth parsing. */
export function shortenedHeader(header: string): string {
  if (header.length <= MAX_HEADER_LENGTH) return header;
  return header.slice(0, Math.max(header.lastIndexOf(',', MAX_HEADER_LENGTH), 0));
}

/** The languages that a header accepts, the most wanted first. With `offered`, only those of that list. */
export function acceptedLanguages(header: string, offered?: string[]): string[] {
  return new Negotiator({ headers: { 'accept-language': header } }).languages(offered);
}

/** The most wanted valid locale of an `Accept-Language` header. */
export function localeOfHeader(header: string | undefined): string | undefined {
  if (!header) return undefined;
  for (const tag of acceptedLanguages(shortenedHeader(header))) {
    const locale = canonicalLocale(tag);
    if (locale) return locale;
  }
  return undefined;
}

/**
 * A file name such as `home_de_CH` as its base and its locale ending, if it has one. The client picks the ending, so
 * `_admin` or `_new` must not count: a language has two letters, or three if `Intl` knows it.
 */
export function splitLocaleEndings(name: string): [base: string, ending: string][] {
  const [ending, language = ''] = /_([a-z]{2,3})(?:_[A-Z][a-z]{3})?(?:_(?:[A-Z]{2}|\d{3}))?$/.exec(name) ?? [];
  const isLanguage = ending && (language.length === 2 || Intl.DateTimeFormat.supportedLocalesOf(language).length > 0);
  return isLanguage ? [[name.slice(0, -ending.length), ending]] : [];
}

/** What a localized file's name may end in, the most specific first: `_de_CH`, `_de`. */
export function localeEndings(locale: string): string[] {
  const [, language, script, region] = /^([a-z]+)(-[A-Z][a-z]{3}\b)?(-(?:[A-Z]{2}|\d{3})\b)?/.exec(locale) ?? [];
  if (!language) return [];
  const tails = [script && region && script + region, script, region].filter((tail) => tail !== undefined);
  return [...tails, ''].map((tail) => `_${language}${tail.replaceAll('-', '_')}`);
}
