import { INTERNALS, type ResolverInternals } from '../runtime/resolver-internals.js';
import { isUrlName, type ViewResolver } from '../runtime/view-resolver.js';
import { ApplicationObject } from '../contracts/application-object.js';
import type { Awaitable } from '../base/awaitable.js';
import type { Rules } from '../base/check-options.js';
import { is } from '../base/rules.js';
import { findRuntime, type ViewRuntime } from '../runtime/view-runtime.js';
import { unawaited } from '../runtime/unawaited.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import type { View } from '../contracts/view.js';
import { checkResolverOptions } from './resolver-options.js';
import { ViewCache } from './view-cache.js';
import { ViewInitializer } from './view-initializer.js';

/** How a resolver keeps its views. Compiled templates are kept by the engine, whatever these say. */
export interface CachingOptions {
  /** Keeps each view after its first use. @default true */
  readonly cache?: boolean;
  /** Most views kept; the least recently used gives way. 0 turns caching off. @default 1024 */
  readonly cacheLimit?: number;
  /** Also remembers the names that were passed on. They do not count towards the limit of views. @default true */
  readonly cacheUnresolved?: boolean;
  /** Says whether a new view may be kept. @default every view */
  readonly cacheFilter?: (view: View, viewName: string, context: ResolutionContext) => boolean;
}

/** The checks of {@link CachingOptions}. */
export const CACHING_RULES: Rules<CachingOptions> = {
  cache: is.boolean,
  cacheLimit: is.integer(0, Number.MAX_SAFE_INTEGER),
  cacheUnresolved: is.boolean,
  cacheFilter: is.function,
};

/** The internals of a resolver that creates views. */
export interface CachingInternals extends ResolverInternals {
  /** Runs the lifecycle hooks of the resolver's views. */
  readonly initializer: ViewInitializer;
}

/** Base for resolvers that create each view once and keep it. Implement {@link loadView}. */
export abstract class AbstractCachingViewResolver extends ApplicationObject implements ViewResolver {
  /** @internal */
  readonly [INTERNALS]: CachingInternals = { initializer: new ViewInitializer(() => this.getApplicationContext()) };

  readonly #cache: ViewCache | undefined;
  readonly #keeps: (view: View | null, viewName: string, context: ResolutionContext) => boolean;

  /** @throws `INVALID_OPTION` for an option of the wrong type. */
  constructor(options: CachingOptions = {}) {
    super();
    const checked = checkResolverOptions(new.target, AbstractCachingViewResolver, options, CACHING_RULES);
    const { cache = true, cacheLimit = 1024, cacheUnresolved = true, cacheFilter } = checked;
    this.#cache = cache && cacheLimit > 0 ? new ViewCache(cacheLimit) : undefined;
    this.#keeps = (view, viewName, context) =>
      view
        ? (unawaited(cacheFilter?.(view, viewName, context), 'cacheFilter', this.#runtime) ?? true)
        : cacheUnresolved;
  }

  /** The cached view, or else the one that {@link createView} gives. `null` passes the name on. */
  resolveViewName(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    const cache = this.#cache;
    // Redirects and forwards are not cached: their URLs are unlimited in number, and their views are cheap to make.
    if (!cache || isUrlName(viewName)) return this.#create(viewName, context);
    const key = unawaited(this.getCacheKey(viewName, context), 'getCacheKey', this.#runtime);
    const cached = cache.get(key);
    if (cached !== undefined) return cached;
    return cache.load(key, this.#create(viewName, context), (view) => this.#keeps(view, viewName, context));
  }

  /** Forgets one name. `context`, or just a locale, picks the entry where the key depends on it. */
  removeFromCache(viewName: string, context?: ResolutionContext | string): void {
    const locale = context ?? this.#runtime?.settings.defaultLocale ?? 'en';
    this.#cache?.delete(this.getCacheKey(viewName, typeof locale === 'string' ? { locale } : locale));
  }

  /** Forgets every view and every name that was passed on. */
  clearCache(): void {
    this.#cache?.clear();
  }

  /** Requests with equal keys share a view. Objects are compared by identity. @default the name and the locale */
  protected getCacheKey(viewName: string, context: ResolutionContext): string | number | object {
    return `${context.locale} ${viewName}`;
  }

  /** Runs when the cache has no entry. @default {@link loadView} */
  protected createView(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    return this.loadView(viewName, context);
  }

  /** The view for a name, or `null` to pass the name on. */
  protected abstract loadView(viewName: string, context: ResolutionContext): Awaitable<View | null>;

  get #runtime(): ViewRuntime | undefined {
    return findRuntime(this.getApplicationContext());
  }

  async #create(viewName: string, context: ResolutionContext): Promise<View | null> {
    const view = await this.createView(viewName, context);
    if (view) await this[INTERNALS].initializer.initialize(viewName, view);
    return view ?? null;
  }
}
