import type { ResolutionContext } from '../view/view-exchange.js';
import type { Awaitable } from '../model/awaitable.js';
import { checkOptions, invalidOption } from '../options/check-options.js';
import { isProduction } from '../options/environment.js';
import { findRuntime } from '../runtime/runtime-token.js';
import type { Explanation } from '../chain/explanation.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions } from './url-based-options.js';
import { UrlBasedViewResolver } from './url-based-view-resolver.js';
import { printable } from '../errors/describe.js';
import { BUILT_IN, EXPLAIN_LOCATION, URL_OF } from './internal-keys.js';
import type { AbstractUrlBasedView } from '../base-view/abstract-url-based-view.js';
import { InternalResourceView } from '../dispatch/internal-resource-view.js';
import type { WebRoot } from '../runtime/web-root.js';

/**
 * Forwards to the file at `prefix + name + suffix` under `webRoot`, and passes the name on when there is none.
 * Outside production `cache` defaults to `false`, so new and deleted files show at the next request.
 *
 * @example
 * new ChainableUrlBasedViewResolver({ prefix: '/WEB-INF/page/', suffix: '.njk', order: 0 });
 */
export class ChainableUrlBasedViewResolver extends UrlBasedViewResolver {
  /** @internal */
  static readonly [BUILT_IN] = true;

  constructor(options: UrlBasedViewResolverOptions = {}) {
    checkOptions(new.target.name, options, URL_BASED_RULES, new.target === ChainableUrlBasedViewResolver);
    super({ ...options, viewClass: options.viewClass ?? InternalResourceView, cache: options.cache ?? isProduction() });
  }

  override afterPropertiesSet(): Awaitable<void> {
    this.#webRoot();
    return super.afterPropertiesSet();
  }

  protected override buildView(viewName: string, context?: ResolutionContext): Awaitable<AbstractUrlBasedView | null> {
    return this.#webRoot().find(this[URL_OF](viewName, context)) ? super.buildView(viewName, context) : null;
  }

  /** @internal The file was found from the top of `webRoot`, so the forward must not be relative to the request. */
  protected override [URL_OF](viewName: string, context: ResolutionContext | undefined): string {
    return super[URL_OF](viewName, context).replace(/^\/?/, '/');
  }

  /** @internal */
  protected override [EXPLAIN_LOCATION](viewName: string, context: ResolutionContext | undefined): Explanation {
    const webRoot = this.#webRoot();
    const url = this[URL_OF](viewName, context);
    return {
      reason: `no file ${printable(webRoot.pathOf(url))}`,
      hopeless: !context && !webRoot.find(url),
      knownNames: () => webRoot.listing.viewNames(this.getPrefix(context), this.getSuffix()),
    };
  }

  #webRoot(): WebRoot {
    const webRoot = findRuntime(this.getApplicationContext())?.webRoot;
    if (webRoot) return webRoot;
    throw invalidOption(`${this.constructor.name} looks for files under "webRoot". Set that option of the module.`);
  }
}
