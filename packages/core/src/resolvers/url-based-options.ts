import type { ResolutionContext } from '../contracts/view-exchange.js';
import type { Model } from '../base/model.js';
import type { Rules } from '../base/check-options.js';
import { is } from '../base/rules.js';
import { HOSTS_RULE } from '../urls/destination.js';
import type { RedirectView } from '../views/redirect-view.js';
import type { AbstractUrlBasedView } from '../views/abstract-url-based-view.js';
import { VIEW_RULES, type ViewOptions } from '../views/abstract-view.js';
import { CACHING_RULES, type CachingOptions } from './abstract-caching-view-resolver.js';

/** A class that a resolver can instantiate with a URL and the resolver's view options. */
export type ViewClass = new (url: string, options: never) => AbstractUrlBasedView;

/** The options of `UrlBasedViewResolver`, which every resolver of files has too. */
export interface UrlBasedViewResolverOptions extends CachingOptions, ViewOptions {
  /** The class of the views, constructed with `(url, options)`. */
  readonly viewClass?: ViewClass;
  /** Goes before the view name. A function picks it for each request, as for themes and tenants. @default '' */
  readonly prefix?: string | ((context: ResolutionContext) => string);
  /** Goes after the view name. @default '' */
  readonly suffix?: string;
  /** The place in the chain; lower comes first. @default LOWEST_PRECEDENCE */
  readonly order?: number;
  /** The names to handle, with `*` for any characters. It applies to `redirect:` and `forward:` too. @default all */
  readonly viewNames?: readonly string[];
  /** More static attributes, laid over `attributes`. */
  readonly attributesMap?: Model | ReadonlyMap<string, unknown>;
  /** `redirect:/path` gets the context path. @default true */
  readonly redirectContextRelative?: boolean;
  /** `redirect:` answers 302; with `false`, 303. @default true */
  readonly redirectHttp10Compatible?: boolean;
  /** The application's own hosts. A redirect to any other skips `encodeRedirectUrl`. */
  readonly redirectHosts?: readonly string[];
  /** Makes the view for a `redirect:` URL, in place of the three options above. */
  readonly redirectViewProvider?: (url: string) => RedirectView;
}

/** The checks of {@link UrlBasedViewResolverOptions}. */
export const URL_BASED_RULES: Rules<UrlBasedViewResolverOptions> = {
  ...CACHING_RULES,
  ...VIEW_RULES,
  viewClass: is.function,
  prefix: is.either(is.string, is.function),
  suffix: is.string,
  order: is.number,
  viewNames: is.arrayOf(is.string),
  attributesMap: is.object,
  redirectContextRelative: is.boolean,
  redirectHttp10Compatible: is.boolean,
  redirectHosts: HOSTS_RULE,
  redirectViewProvider: is.function,
};
