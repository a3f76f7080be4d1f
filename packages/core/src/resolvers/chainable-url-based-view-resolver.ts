import type { ResolutionContext } from '../contracts/view-exchange.js';
import type { Awaitable } from '../base/awaitable.js';
import { invalidOption } from '../base/check-options.js';
import { isProduction } from '../base/environment.js';
import { findRuntime } from '../runtime/view-runtime.js';
import { INTERNALS, type Explanation } from '../runtime/resolver-internals.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions } from './url-based-options.js';
import { UrlBasedViewResolver } from './url-based-view-resolver.js';
import { printable } from '../base/describe.js';
import { checkResolverOptions } from './resolver-options.js';
import type { AbstractUrlBasedView } from '../views/abstract-url-based-view.js';
import { InternalResourceView } from '../views/internal-resource-view.js';
import type { WebRoot } from '../runtime/web-root.js';

/**
 * Forwards to the file at `prefix + name + suffix` under `webRoot`, and passes the name on when there is none.
 * Outside production `cache` defaults to `false`, so new and deleted files show at the next request.
 *
 * @example
 * ```ts
 * new ChainableUrlBasedViewResolver({ prefix: '/WEB-INF/page/', suffix: '.njk', order: 0 });
 * ```
 */
export class ChainableUrlBasedViewResolver extends UrlBasedViewResolver {
  /** @throws `INVALID_OPTION` for an unknown option, or one of the wrong type. */
  constructor(options: UrlBasedViewResolverOptions = {}) {
    const checked = checkResolverOptions(new.target, ChainableUrlBasedViewResolver, options, URL_BASED_RULES);
    const { viewClass = InternalResourceView, cache = isProduction() } = checked;
    super({ ...checked, viewClass, cache });
    const internals = this[INTERNALS];
    const { urlOf } = internals;
    internals.looksForFiles = true;
    // The file is found from the top of `webRoot`, so the forward must not be relative to the request.
    internals.urlOf = (viewName, context) => urlOf(viewName, context).replace(/^\/?/, '/');
    internals.explainMissing = (viewName, context) => this.#explainMissing(viewName, context);
  }

  /** Fails start-up if the module has no `webRoot`. */
  override afterPropertiesSet(): Awaitable<void> {
    this.#webRoot();
    return super.afterPropertiesSet();
  }

  /** A view that forwards to the name's file, or `null` if there is no such file. */
  protected override buildView(viewName: string, context?: ResolutionContext): Awaitable<AbstractUrlBasedView | null> {
    return this.#webRoot().find(this[INTERNALS].urlOf(viewName, context)) ? super.buildView(viewName, context) : null;
  }

  #explainMissing(viewName: string, context: ResolutionContext | undefined): Explanation {
    const webRoot = this.#webRoot();
    const url = this[INTERNALS].urlOf(viewName, context);
    const file = webRoot.pathOf(url);
    return {
      reason: `no file ${printable(file)}`,
      tried: [file],
      neverResolves: !context && !webRoot.find(url),
      knownNames: () => webRoot.listing.viewNames(this.getPrefix(context), this.getSuffix()),
    };
  }

  #webRoot(): WebRoot {
    const webRoot = findRuntime(this.getApplicationContext())?.webRoot;
    if (webRoot) return webRoot;
    throw invalidOption(`${this.constructor.name} looks for files under "webRoot". Set that option of the module.`);
  }
}
