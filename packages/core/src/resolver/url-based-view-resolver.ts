import { InternalResourceView } from '../dispatch/internal-resource-view.js';
import { didYouMean } from '../errors/near-name.js';
import type { ResolutionContext } from '../view/view-exchange.js';
import { andThen, type Awaitable } from '../model/awaitable.js';
import { checkOptions, invalidOption } from '../options/check-options.js';
import { RedirectView } from '../redirect/redirect-view.js';
import { findRuntime } from '../runtime/runtime-token.js';
import { AbstractUrlBasedView } from '../base-view/abstract-url-based-view.js';
import type { ViewOptions } from '../base-view/abstract-view.js';
import type { View } from '../view/view.js';
import { EXPLAIN, type Explanation } from '../chain/explanation.js';
import {
  BUILT_IN,
  EXPLAIN_LOCATION,
  INITIALIZE_VIEW,
  MARK_INITIALIZED,
  PREFIX_VARIES,
  URL_OF,
  VIEW_OPTIONS,
} from './internal-keys.js';
import { UrlBasedConfiguration } from './url-based-configuration.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions } from './url-based-options.js';
import { canEscape } from '../files/can-escape.js';
import { isPlainName, matchesPattern } from '../chain/view-name.js';
import { FORWARD_URL_PREFIX, isUrlName, REDIRECT_URL_PREFIX } from '../chain/view-resolver.js';

/**
 * Finds a view at `prefix + name + suffix`, and handles `redirect:` and `forward:` names.
 * The hooks run in this order: `createView`, `canHandle`, `loadView`, `buildView`, `instantiateView`,
 * `applyLifecycleMethods`, and the view's `checkResource`.
 */
export class UrlBasedViewResolver extends UrlBasedConfiguration {
  static readonly REDIRECT_URL_PREFIX = REDIRECT_URL_PREFIX;
  static readonly FORWARD_URL_PREFIX = FORWARD_URL_PREFIX;

  readonly #redirectViewProvider: UrlBasedViewResolverOptions['redirectViewProvider'];

  constructor(options: UrlBasedViewResolverOptions = {}) {
    super(options);
    if (new.target === UrlBasedViewResolver) checkOptions(new.target.name, options, URL_BASED_RULES);
    this.#redirectViewProvider = options.redirectViewProvider;
  }

  override afterPropertiesSet(): Awaitable<void> {
    // A subclass may make its views without a view class.
    if (this.getViewClass() || this.constructor === UrlBasedViewResolver) this.#checkedViewClass();
    const beans = findRuntime(this.getApplicationContext())?.beans;
    const unknown = beans && this.getExposedContextBeanNames()?.find((name) => !beans.has(name));
    if (beans && unknown) {
      const problem = `Option "exposedContextBeanNames" of ${this.constructor.name} names "${unknown}"`;
      throw invalidOption(`${problem}, which is no singleton provider.${didYouMean(unknown, beans.keys())}`);
    }
  }

  /** @default the view name, after the prefix if that is a function */
  protected override getCacheKey(viewName: string, context: ResolutionContext): string | number | object {
    if (!this[PREFIX_VARIES]) return viewName;
    const prefix = this.getPrefix(context);
    return `${prefix.length} ${prefix}${viewName}`;
  }

  /** Handles `redirect:` and `forward:`, and gives other names to {@link loadView}. */
  protected override createView(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    if (!this.canHandle(viewName, context)) return null;
    if (viewName.startsWith(REDIRECT_URL_PREFIX)) {
      return this.#apply(viewName, this.#redirectTo(viewName.slice(REDIRECT_URL_PREFIX.length)));
    }
    if (viewName.startsWith(FORWARD_URL_PREFIX)) {
      return this.#apply(viewName, new InternalResourceView(viewName.slice(FORWARD_URL_PREFIX.length)));
    }
    return this.#refuses(viewName, context) ? null : this.loadView(viewName, context);
  }

  /** Whether this resolver takes the name at all. @default whether it fits `viewNames` */
  protected canHandle(viewName: string, _context: ResolutionContext): boolean {
    return this.#fitsViewNames(viewName);
  }

  /** Builds the view, runs its lifecycle hooks, and passes the name on if its resource is missing. */
  protected loadView(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    return andThen(this.buildView(viewName, context), async (built) => {
      if (!built) return null;
      const view = await this.#apply(viewName, built);
      return (await built.checkResource(context)) ? view : null;
    });
  }

  /** A new view for the name, or `null` to pass the name on. */
  protected buildView(viewName: string, context?: ResolutionContext): Awaitable<AbstractUrlBasedView | null> {
    return this.instantiateView(this[URL_OF](viewName, context), this[VIEW_OPTIONS]());
  }

  /** @default `new viewClass(url, options)` */
  protected instantiateView(url: string, options: ViewOptions): AbstractUrlBasedView {
    return new (this.#checkedViewClass())(url, options as never);
  }

  /** What `viewClass` must be or extend. @default AbstractUrlBasedView */
  protected requiredViewClass(): abstract new (...args: never[]) => AbstractUrlBasedView {
    return AbstractUrlBasedView;
  }

  /** Runs the view's lifecycle hooks, and gives the view to use: this one, or one that wraps it. */
  protected applyLifecycleMethods(viewName: string, view: AbstractUrlBasedView): Awaitable<View> {
    return this[INITIALIZE_VIEW](viewName, view).then(() => view);
  }

  /** @internal */
  protected [URL_OF](viewName: string, context: ResolutionContext | undefined): string {
    // An internal resource's location is read as a URL, where a name must stay a plain path.
    const isUrl = extendsClass(this.getViewClass(), InternalResourceView);
    const escape = (text: string): string => (isUrl ? text.replace(/[%?#]/g, encodeURIComponent) : text);
    const prefix = this.getPrefix(context);
    return (this[PREFIX_VARIES] ? escape(prefix) : prefix) + escape(viewName) + this.getSuffix();
  }

  /** @internal */
  protected [VIEW_OPTIONS](): ViewOptions {
    return {
      contentType: this.getContentType(),
      attributes: this.getAttributesMap(),
      exposePathVariables: this.getExposePathVariables(),
      requestContextAttribute: this.getRequestContextAttribute(),
      exposeContextBeansAsAttributes: this.getExposeContextBeansAsAttributes(),
      exposedContextBeanNames: this.getExposedContextBeanNames(),
    };
  }

  /** @internal Where the view of an acceptable name would be. */
  protected [EXPLAIN_LOCATION](viewName: string, context: ResolutionContext | undefined): Explanation {
    return { reason: `nothing at ${this[URL_OF](viewName, context)}`, hopeless: false };
  }

  /** @internal */
  [EXPLAIN](viewName: string, context: ResolutionContext | undefined): Explanation {
    const { reason, hopeless, knownNames } = this.#explain(viewName, context);
    // Nothing can be foreseen of a user's subclass.
    return { reason, hopeless: hopeless && Object.hasOwn(this.constructor, BUILT_IN), knownNames };
  }

  #explain(viewName: string, context: ResolutionContext | undefined): Explanation {
    if (!this.#fitsViewNames(viewName)) return { reason: 'not among its viewNames', hopeless: true };
    if (isUrlName(viewName) || (this[PREFIX_VARIES] && !context)) return { reason: 'passed', hopeless: false };
    if (this.#refuses(viewName, context))
      return { reason: 'the name or its prefix is no plain path below the folder', hopeless: true };
    return this[EXPLAIN_LOCATION](viewName, context);
  }

  #fitsViewNames(viewName: string): boolean {
    return this.getViewNames()?.some((pattern) => matchesPattern(pattern, viewName)) ?? true;
  }

  #refuses(viewName: string, context: ResolutionContext | undefined): boolean {
    const prefix = this.getPrefix(context);
    // A fixed prefix may lead anywhere, but its last segment runs on into the name.
    const untrusted = this[PREFIX_VARIES] ? prefix : prefix.slice(prefix.lastIndexOf('/') + 1);
    return !isPlainName(viewName) || canEscape(untrusted + viewName + this.getSuffix());
  }

  #redirectTo(url: string): RedirectView {
    if (this.#redirectViewProvider) return this.#redirectViewProvider(url);
    return new RedirectView(url, {
      contextRelative: this.isRedirectContextRelative(),
      http10Compatible: this.isRedirectHttp10Compatible(),
      hosts: this.getRedirectHosts(),
    });
  }

  async #apply(viewName: string, built: AbstractUrlBasedView): Promise<View> {
    const view = await this.applyLifecycleMethods(viewName, built);
    this[MARK_INITIALIZED](view);
    return view;
  }

  #checkedViewClass(): NonNullable<UrlBasedViewResolverOptions['viewClass']> {
    const viewClass = this.getViewClass();
    const required = this.requiredViewClass();
    if (viewClass && extendsClass(viewClass, required)) return viewClass;
    throw invalidOption(
      `Option "viewClass" of ${this.constructor.name} must be a class that extends ${required.name}, ` +
        `not ${viewClass?.name}.`,
    );
  }
}

function extendsClass(candidate: object | undefined, base: object): boolean {
  return candidate === base || Object.prototype.isPrototypeOf.call(base, candidate as object);
}
