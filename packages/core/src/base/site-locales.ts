import { LRUCache } from 'lru-cache';
import { acceptedLanguages, canonicalLocale, shortenedHeader } from './locale.js';

/** Clients choose the header, so only so many answers are remembered. */
const MAX_HEADERS = 500;

/** A locale with the script and the region that it most likely means: `zh-TW` is written in `Hant`. */
interface Locale {
  readonly tag: string;
  readonly language: string;
  readonly script: string | undefined;
  readonly region: string | undefined;
  /** The tag itself names a region. */
  readonly isRegional: boolean;
}

/** The module's option `locales`: chooses among the languages that a site has. */
export class SiteLocales {
  readonly #locales: readonly Locale[];
  readonly #byHeader = new LRUCache<string, { readonly tag: string | undefined }>({ max: MAX_HEADERS });

  /** @param tags Canonical BCP 47 tags. Of two that suit a visitor equally, the earlier one is chosen. */
  constructor(tags: readonly string[]) {
    this.#locales = tags.map(toLocale);
  }

  /** The site's locale for someone who wants the canonical `tag`; `undefined` if the site lacks that language. */
  forTag(tag: string): string | undefined {
    return this.#locales.some((own) => own.tag === tag) ? tag : bestOf(this.#locales, [toLocale(tag)]);
  }

  /** The site's best locale for an `Accept-Language` header; `undefined` if the header prefers none of them. */
  forHeader(header: string | undefined): string | undefined {
    const key = shortenedHeader(header ?? '');
    let answer = this.#byHeader.get(key);
    if (!answer) this.#byHeader.set(key, (answer = { tag: this.#negotiate(key) }));
    return answer.tag;
  }

  /**
   * Negotiator reads the header but does not choose. For `en-US,de;q=0.9,en;q=0.8` it would take `de` over `en`, and it
   * finds nothing in common between `en-US` and `en-GB`.
   */
  #negotiate(header: string): string | undefined {
    const tags = this.#locales.map(({ tag }) => tag);
    // With the wildcard, only a language that has `q=0` is left out.
    const allowed = acceptedLanguages(`${header},*`, tags);
    const offered = this.#locales.filter(({ tag }) => allowed.includes(tag));
    const wanted = acceptedLanguages(header).flatMap((tag) => canonicalLocale(tag) ?? []);
    return bestOf(offered, wanted.map(toLocale));
  }
}

/** The first wanted language that is offered decides. The whole list then chooses among its regional variants. */
function bestOf(offered: readonly Locale[], wanted: readonly Locale[]): string | undefined {
  const variants = wanted.map((locale) => variantsOf(locale, offered)).find((found) => found.length > 0) ?? [];
  for (const { tag, language, region } of wanted) {
    const close = variants.filter((variant) => variant.language === language && variant.region === region);
    const found = close.find((variant) => variant.tag === tag) ?? close[0];
    if (found) return found.tag;
  }
  return (variants.find(({ isRegional }) => !isRegional) ?? variants[0])?.tag;
}

/** The offered locales of the same language and script. A bare language such as `zh` takes another script too. */
function variantsOf({ tag, language, script }: Locale, offered: readonly Locale[]): Locale[] {
  const sameLanguage = offered.filter((own) => own.language === language);
  const sameScript = sameLanguage.filter((own) => own.script === script);
  return sameScript.length === 0 && tag === language ? sameLanguage : sameScript;
}

function toLocale(tag: string): Locale {
  const given = new Intl.Locale(tag);
  const { script, region } = given.maximize();
  return { tag, language: given.language, script, region, isRegional: given.region !== undefined };
}
