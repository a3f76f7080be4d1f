import type { PlatformRequest, ViewExchange } from '../contracts/view-exchange.js';
import type { AssetOptions } from './assets.js';
import type { FlashStore } from './flash-store.js';
import { canonicalLocale } from '../base/locale.js';
import type { Awaitable } from '../base/awaitable.js';
import type { Model } from '../base/model.js';
import { checkOptions, type Rules } from '../base/check-options.js';
import { isProduction } from '../base/environment.js';
import { is } from '../base/rules.js';
import { SiteLocales } from '../base/site-locales.js';
import { isTimeZone } from '../base/time-zone.js';
import { FORMS_RULES, type FormsOptions } from '../forms/form-options.js';
import { HOSTS_RULE } from '../urls/destination.js';
import { ENGINE_RULE, type TemplateEngine } from '../engines/template-engine.js';
import { CONTEXT_PATH_RULE, toContextPath } from '../urls/context-url.js';

/** The module's option `flash`. */
export interface FlashOptions {
  /** Seals the flash cookies. In a list, the first writes and all read. @default a random key, lost at a restart */
  readonly secret?: string | readonly string[];
  /** How long a flash waits for its request. @default 180 */
  readonly ttlSeconds?: number;
  /** @default a store of encrypted cookies */
  readonly store?: FlashStore;
  /** A flash whose target redirects again goes on to the next target, until it shows or expires. @default false */
  readonly followRedirects?: boolean;
}

/** A setting for one request. Declared as a method, so that the parameter can be given the platform's own request type. */
type TextOfRequest = { get(this: void, request: PlatformRequest): string | undefined }['get'];

/** The module's options that do not involve Nest. */
export interface ApplicationOptions {
  /** Values for every page of a request, error pages included. Not called for redirects, JSON or `renderToString`. */
  sharedModel?(this: void, exchange: ViewExchange): Awaitable<object>;
  /**
   * What goes before a context-relative URL. Set it behind a proxy that strips a prefix. A function gives it for each
   * request; `undefined`, or anything that is no path, gives the default.
   * @default the Express mount path and the global prefix
   */
  readonly contextPath?: string | TextOfRequest;
  /** The private folder of files that a forward or an include can reach. It is never served by URL. @default none */
  readonly webRoot?: string;
  /** Serves a folder under versioned URLs, and gives every template `asset` and `vite`. @default none */
  readonly assets?: AssetOptions;
  /** The engine for each file extension under `webRoot`. @default Nunjucks for `njk`, which stays unless replaced */
  readonly engines?: Readonly<Record<string, TemplateEngine>>;
  /**
   * The languages that the site has, such as `['en', 'de']`. A request's locale is the best of them for the answer of
   * `localeResolver`, else for the whole `Accept-Language` header, else `defaultLocale`.
   * @default any language
   */
  readonly locales?: readonly string[];
  /** The locale when a request names none. @default 'en'; with `locales`, their English or else their first */
  readonly defaultLocale?: string;
  /** A request's locale; `undefined` or an invalid tag gives `defaultLocale`. @default from `Accept-Language` */
  localeResolver?(this: void, request: PlatformRequest): string | undefined;
  /**
   * The IANA time zone in which forms read dates and templates write them, such as `Europe/Berlin`. A function gives it
   * for each request; `undefined`, or an unknown name with a warning, gives UTC.
   * @default 'UTC'
   */
  readonly timeZone?: string | TextOfRequest;
  /** Where flash attributes wait, and for how long. */
  readonly flash?: FlashOptions;
  /** When set, a redirect to any other host is refused. URLs without a host always pass. @default any host */
  readonly allowedRedirectHosts?: readonly string[];
  /** Rewrites a redirect's URL last, unless its host is remote by the view's `hosts`. */
  encodeRedirectUrl?(this: void, url: string, exchange: ViewExchange): string;
  /** Rewrites every redirect's URL, before `encodeRedirectUrl`. */
  processRedirectUrl?(this: void, url: string, exchange: ViewExchange): string;
  /** Renders `error/404`, else `error/4xx`, else `error`, for clients that prefer HTML. @default false */
  readonly errorViews?: boolean;
  /** Answers htmx's partial requests with `htmxFragment` and `HX-Redirect`. @default false */
  readonly htmx?: boolean;
  /**
   * For the developer's own machine: a detailed page for errors, live reload, and warnings of misspelled names in
   * templates. The page shows paths and template source. Under `NODE_ENV=production` it is ignored with a warning.
   * @default false
   */
  readonly debug?: boolean;
  /** Fails start-up if a Nunjucks template has bad syntax, or names something that does not exist. @default false */
  readonly checkViews?: boolean;
  /** Gives every template `url`, `route`, `t`, `locale`, `form` and `json`, unless its model has that name. @default false */
  readonly helpers?: boolean;
  /** How `@FormView` handlers read their input and word their errors. */
  readonly forms?: FormsOptions;
  /** The message that `t(key, values)` prints, escaped like any text. The locale is `exchange.locale`. @default none */
  translate?(this: void, key: string, values: Model, exchange: ViewExchange): string;
}

/** The options, checked and with their defaults. */
export interface Settings extends ApplicationOptions {
  readonly defaultLocale: string;
  readonly siteLocales: SiteLocales | undefined;
  readonly flashTtlSeconds: number;
}

export const LOCALE_RULE = is.rule('a BCP 47 tag such as "de-CH"', (value) => canonicalLocale(value) !== undefined);

export const SETTINGS_RULES: Rules<ApplicationOptions> = {
  sharedModel: is.function,
  contextPath: is.either(CONTEXT_PATH_RULE, is.function),
  webRoot: is.text,
  assets: is.object,
  engines: is.recordOf(ENGINE_RULE),
  locales: is.rule(
    'a non-empty list of BCP 47 tags, such as ["en", "de-CH"]',
    (value) => Array.isArray(value) && value.length > 0 && value.every(LOCALE_RULE.test),
  ),
  defaultLocale: LOCALE_RULE,
  localeResolver: is.function,
  timeZone: is.either(is.rule('an IANA time zone such as "Europe/Berlin"', isTimeZone), is.function),
  flash: is.object,
  allowedRedirectHosts: HOSTS_RULE,
  encodeRedirectUrl: is.function,
  processRedirectUrl: is.function,
  errorViews: is.boolean,
  htmx: is.boolean,
  debug: is.boolean,
  checkViews: is.boolean,
  helpers: is.boolean,
  forms: is.object,
  translate: is.function,
};

const FLASH_RULES: Rules<FlashOptions> = {
  secret: is.rule('a non-empty string or a non-empty list of them', (value) => {
    const secrets = [value].flat();
    return secrets.length > 0 && secrets.every(is.text.test);
  }),
  ttlSeconds: is.rule('a number above 0', (value) => typeof value === 'number' && value > 0 && Number.isFinite(value)),
  store: is.objectWith('load', 'save', 'remove'),
  followRedirects: is.boolean,
};

export function toSettings(options: ApplicationOptions): Settings {
  checkOptions('ViewResolutionModule', options, SETTINGS_RULES, false);
  checkOptions('"flash"', options.flash ?? {}, FLASH_RULES);
  checkOptions('"forms"', options.forms ?? {}, FORMS_RULES);
  const locales = options.locales?.flatMap((tag) => canonicalLocale(tag) ?? []);
  const siteLocales = locales && new SiteLocales(locales);
  return {
    ...options,
    debug: options.debug === true && !isProduction(),
    contextPath: typeof options.contextPath === 'string' ? toContextPath(options.contextPath) : options.contextPath,
    siteLocales,
    defaultLocale: canonicalLocale(options.defaultLocale) ?? siteLocales?.forTag('en') ?? locales?.[0] ?? 'en',
    flashTtlSeconds: options.flash?.ttlSeconds ?? 180,
  };
}
