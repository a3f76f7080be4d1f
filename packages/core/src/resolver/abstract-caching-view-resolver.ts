import type { ResolutionContext } from '../view/view-exchange.js';
import { ApplicationObject } from '../lifecycle/application-object.js';
import { initializeBean } from '../lifecycle/lifecycle.js';
import type { Awaitable } from '../model/awaitable.js';
import { checkOptions, type Rules } from '../options/check-options.js';
import { is } from '../options/rules.js';
import { findRuntime } from '../runtime/runtime-token.js';
import type { View } from '../view/view.js';
import { INITIALIZE_VIEW, MARK_INITIALIZED } from './internal-keys.js';
import { ViewCache } from './view-cache.js';
import { isUrlName, type ViewResolver } from '../chain/view-resolver.js';

export interface CachingOptions {
  /** Keeps each view after its first use. @default true */
  readonly cache?: boolean;
  /** Most views kept; the least recently used gives way. 0 turns caching off. @default 1024 */
  readonly cacheLimit?: number;
  /** Also remembers names that were passed on, apart from the views. @default true */
  readonly cacheUnresolved?: boolean;
  /** Says whether a new view may be kept. @default every view */
  readonly cacheFilter?: (view: View, viewName: string, context: ResolutionContext) => boolean;
}

export const CACHING_RULES: Rules<CachingOptions> = {
  cache: is.boolean,
  cacheLimit: is.integer(0, Number.MAX_SAFE_INTEGER),
  cacheUnresolved: is.boolean,
  cacheFilter: is.function,
};

/** Base for resolvers whose views are worth keeping. Implement {@link loadView}. */
export abstract class AbstractCachingViewResolver extends ApplicationObject implements ViewResolver {
  readonly #cache: ViewCache | undefined;
  readonly #options: CachingOptions;
  readonly #initialized = new WeakMap<View, Promise<void>>();

  constructor(options: CachingOptions = {}) {
    super();
    checkOptions(new.target.name, options, CACHING_RULES, false);
    const { cache = true, cacheLimit = 1024 } = options;
    this.#cache = cache && cacheLimit > 0 ? new ViewCache(cacheLimit) : undefined;
    this.#options = options;
  }

  resolveViewName(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    const cache = this.#cache;
    // URLs are endless in number, and their views cost next to nothing.
    if (!cache || isUrlName(viewName)) return this.#create(viewName, context);
    const key = this.getCacheKey(viewName, context);
    const cached = cache.get(key);
    if (cached !== undefined) return cached;
    const { cacheFilter, cacheUnresolved = true } = this.#options;
    return cache.load(key, this.#create(viewName, context), (view) =>
      view ? (cacheFilter?.(view, viewName, context) ?? true) : cacheUnresolved,
    );
  }

  /** Forgets one name. `context`, or just a locale, picks the entry where the key depends on it. */
  removeFromCache(viewName: string, context?: ResolutionContext | string): void {
    const locale = context ?? findRuntime(this.getApplicationContext())?.settings.defaultLocale ?? 'en';
    this.#cache?.delete(this.getCacheKey(viewName, typeof locale === 'string' ? { locale } : locale));
  }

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

  /** @internal Runs a view's lifecycle hooks, unless this resolver has run them. */
  protected [INITIALIZE_VIEW](viewName: string, view: View): Promise<void> {
    let done = this.#initialized.get(view);
    if (!done) {
      done = initializeBean(view, viewName, this.getApplicationContext());
      this.#initialized.set(view, done);
      done.catch(() => this.#initialized.delete(view));
    }
    return done;
  }

  /** @internal Counts `view` as initialized: it stands in for one that is. */
  protected [MARK_INITIALIZED](view: View): void {
    this.#initialized.set(view, Promise.resolve());
  }

  async #create(viewName: string, context: ResolutionContext): Promise<View | null> {
    const view = await this.createView(viewName, context);
    if (view) await this[INITIALIZE_VIEW](viewName, view);
    return view ?? null;
  }
}
