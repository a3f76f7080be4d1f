import { quote } from '../base/describe.js';
import type { Model } from '../base/model.js';
import { percentEncode } from '../urls/percent-encode.js';
import { itemsOf, urlTextOf } from '../urls/simple-value.js';
import { checkUrlLength, MAX_URL_LENGTH } from '../urls/url-length.js';
import { appendQuery, withoutParameters } from '../urls/url-parts.js';
import {
  badArgument,
  takeObjectKeyword,
  objectArgument,
  unwrapText,
  type TemplateArguments,
} from './template-arguments.js';

/**
 * The `variables` and `query` arguments of `url()` and `route()`, which a template passes by position or by those names.
 * Any other keyword argument fills the placeholder of its name, or else goes in the query. Handlebars needs that, since
 * it has no way to write an object.
 */
export class LinkValues {
  readonly #helper: string;
  readonly #variables: Model | undefined;
  readonly #query: Model | undefined;
  readonly #keywords: Model | undefined;

  constructor(helper: string, { positional, keywords }: TemplateArguments) {
    const take = (name: string, position: number): Model | undefined =>
      takeObjectKeyword(keywords, name) ?? objectArgument(positional[position], `The ${name} of ${helper}()`);
    this.#helper = helper;
    // A list fills placeholders such as {0}.
    this.#variables = Array.isArray(positional[1]) ? { ...(positional[1] as object) } : take('variables', 1);
    this.#query = take('query', 2);
    this.#keywords = keywords;
  }

  /** The value for a placeholder. Inherited getters count, so an entity can stand for the variables. */
  readonly variable = (name: string): unknown => {
    const keywords = this.#keywords;
    return keywords && Object.hasOwn(keywords, name) ? keywords[name] : unwrapText(this.#variables?.[name]);
  };

  /**
   * Adds the query to `url`. A keyword argument also replaces the parameter of its name that `url` already has.
   *
   * @param used The keyword arguments that filled placeholders, and so stay out of the query.
   */
  addQueryTo(url: string, used: readonly string[]): string {
    if (!this.#query && !this.#keywords) return url;
    const keywords = Object.entries(this.#keywords ?? {}).filter(([name]) => !used.includes(name));
    let query = '';
    for (const [name, value] of queryEntries(this.#query, keywords)) {
      for (const pair of encodedPairs(this.#helper, name, value)) checkUrlLength((query += (query && '&') + pair));
    }
    const replaced = keywords.map(([name]) => name);
    return appendQuery(withoutParameters(url, replaced), query);
  }
}

/** The parameters of an object, a `Map` or `URLSearchParams`, and then the keywords, which replace those of their name. */
export function queryEntries(query: Model | undefined, keywords: readonly [string, unknown][]): [string, unknown][] {
  if (!query) return [...keywords];
  const entries: [unknown, unknown][] =
    query instanceof URLSearchParams || query instanceof Map ? [...query] : Object.entries(query);
  const given = entries.map(([name, value]): [string, unknown] => [String(name), value]);
  return [...given.filter(([name]) => !keywords.some(([keyword]) => keyword === name)), ...keywords];
}

/** An encoded `name=value` for the value, or for each item of a list. `null` and `undefined` give none. */
export function encodedPairs(helper: string, name: string, value: unknown): string[] {
  const pairs: string[] = [];
  let length = 0;
  for (const item of itemsOf(value)) {
    if (item === null || item === undefined) continue;
    const text = urlTextOf(unwrapText(item));
    if (text === undefined) {
      const what = `The query parameter ${quote(name)} of ${helper}()`;
      throw badArgument(what, 'a string, number, boolean or date, or a list of them', item);
    }
    const pair = `${encode(name)}=${encode(text)}`;
    pairs.push(pair);
    // Stop early on a huge list, which could be no URL anyway.
    if ((length += pair.length) > MAX_URL_LENGTH) checkUrlLength(pairs.join('&'));
  }
  return pairs;
}

function encode(text: string): string {
  return percentEncode(text, 'component', 'utf-8');
}
