import { quote } from '../base/describe.js';
import type { Model } from '../base/model.js';
import { percentEncode } from '../urls/percent-encode.js';
import { isSimpleValue, itemsOf, spellValue } from '../urls/simple-value.js';
import { checkUrlLength } from '../urls/url-length.js';
import { badArgument, namedObject, objectArgument, unwrapText, type TemplateArguments } from './template-arguments.js';

/**
 * The `variables` and `query` of `url()` and `route()`. A template may also give them by those names. Its other keyword
 * arguments fill the path, and those left over join the query, since Handlebars has no way to write an object.
 */
export class LinkValues {
  readonly #helper: string;
  readonly #variables: Model | undefined;
  readonly #query: Model | undefined;
  readonly #keywords: Model | undefined;

  constructor(helper: string, { positional, keywords }: TemplateArguments) {
    const take = (name: string, position: number): Model | undefined =>
      namedObject(keywords, name) ?? objectArgument(positional[position], `The ${name} of ${helper}()`);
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

  /** The encoded query, given the names of the variables that the path took. */
  queryWithout(used: readonly string[]): string {
    if (!this.#query && !this.#keywords) return '';
    const leftOver = Object.entries(this.#keywords ?? {}).filter(([name]) => !used.includes(name));
    const given = this.#query instanceof URLSearchParams || this.#query instanceof Map ? this.#query : undefined;
    let query = '';
    for (const [name, value] of [...(given ?? Object.entries(this.#query ?? {})), ...leftOver] as [string, unknown][]) {
      for (const item of itemsOf(value)) {
        if (item === null || item === undefined) continue;
        query += `${query && '&'}${encode(String(name))}=${encode(this.#spell(name, unwrapText(item)))}`;
        checkUrlLength(query);
      }
    }
    return query;
  }

  #spell(name: string, value: unknown): string {
    if (isSimpleValue(value)) return spellValue(value);
    const what = `The query parameter ${quote(String(name))} of ${this.#helper}()`;
    throw badArgument(what, 'a string, number, boolean or date, or a list of them', value);
  }
}

function encode(text: string): string {
  return percentEncode(text, 'component', 'utf-8');
}
