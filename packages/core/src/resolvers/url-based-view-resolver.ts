import { InternalResourceView } from '../views/internal-resource-view.js';
import { didYouMean } from '../base/near-name.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import { andThen, type Awaitable } from '../base/awaitable.js';
import { invalidOption } from '../base/check-options.js';
import { RedirectView } from '../views/redirect-view.js';
import { findRuntime } from '../runtime/view-runtime.js';
import { unawaited } from '../runtime/unawaited.js';
import { AbstractUrlBasedView } from '../views/abstract-url-based-view.js';
import type { ViewOptions } from '../views/abstract-view.js';
import type { View } from '../contracts/view.js';
import { INTERNALS, type Explanation } from '../runtime/resolver-internals.js';
import { reportRejections } from '../views/static-attributes.js';
import { checkResolverOptions, isBuiltIn } from './resolver-options.js';
import type { UrlBasedInternals } from './url-based-internals.js';
import { UrlBasedConfiguration } from './url-based-configuration.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions } from './url-based-options.js';
import { canEscape } from '../files/can-escape.js';
import { isPlainName, matchesPattern } from '../runtime/view-name.js';
import { FORWARD_URL_PREFIX, isUrlName, REDIRECT_URL_PREFIX } from '../runtime/view-resolver.js';

/**
 * Finds a view at `prefix + name + suffix`, and handles `redirect:` and `forward:` names.
 * The hooks run in this order: `createView`, `canHandle`, `loadView`, `buildView`, `instantiateView`,
 * `applyLifecycleMethods`, and the view's `checkResource`.
 */
export class UrlBasedViewResolver extends UrlBasedConfiguration {
  /** `redirect:`, which makes the rest of a view name the URL of a redirect. */
  static readonly REDIRECT_URL_PREFIX = REDIRECT_URL_PREFIX;
  /** `forward:`, which makes the rest of a view name the path of a route or file that answers instead. */
  static readonly FORWARD_URL_PREFIX = FORWARD_URL_PREFIX;

  /** @internal */
  declare readonly [INTERNALS]: UrlBasedInternals;

  readonly #options: UrlBasedViewResolverOptions;

  /** @throws `INVALID_OPTION` for an unknown option, or one of the wrong type. */
  constructor(options: UrlBasedViewResolverOptions = {}) {
    const checked = checkResolverOptions(new.target, UrlBasedViewResolver, options, URL_BASED_RULES);
    super(checked);
    this.#options = checked;
    this[INTERNALS] = {
      ...(this as UrlBasedConfiguration)[INTERNALS],
      looksForFiles: false,
      isSafeName: (viewName, context) => this.#isSafeName(viewName, context),
      urlOf: (viewName, context) => this.#urlOf(viewName, context),
      viewOptions: () => this.#viewOptions(),
      explain: (viewName, context) => this.#explain(viewName, context),
      explainMissing: (viewName, context) => ({
        reason: `nothing at ${this.#urlOf(viewName, context)}`,
        neverResolves: false,
      }),
    };
  }

  /** Fails start-up for a `viewClass` of the wrong kind, or an exposed provider that does not exist. */
  override afterPropertiesSet(): Awaitable<void> {
    // A subclass may make its views without a view class.
    if (this.getViewClass() || this.constructor === UrlBasedViewResolver) this.#checkedViewClass();
    const runtime = findRuntime(this.getApplicationContext());
    if (runtime) reportRejections(this.getAttributesMap(), this.constructor.name, runtime.log);
    const beans = runtime?.beans;
    const unknown = beans && this.getExposedContextBeanNames()?.find((name) => !beans.has(name));
    if (beans && unknown) {
      const problem = `Option "exposedContextBeanNames" of ${this.constructor.name} names "${unknown}"`;
      throw invalidOption(`${problem}, which is no singleton provider.${didYouMean(unknown, beans.keys())}`);
    }
  }

  /** Requests with equal keys share a view. @default the view name, after the prefix if that is a function */
  protected override getCacheKey(viewName: string, context: ResolutionContext): string | number | object {
    if (!this.#prefixVaries()) return viewName;
    const prefix = this.getPrefix(context);
    return `${prefix.length} ${prefix}${viewName}`;
  }

  /** Handles `redirect:` and `forward:`, and gives other names to {@link loadView}. */
  protected override createView(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    if (!unawaited(this.canHandle(viewName, context), 'canHandle', findRuntime(this.getApplicationContext())))
      return null;
    if (viewName.startsWith(REDIRECT_URL_PREFIX)) {
      return this.#initialize(viewName, this.#redirectTo(viewName.slice(REDIRECT_URL_PREFIX.length)));
    }
    if (viewName.startsWith(FORWARD_URL_PREFIX)) {
      return this.#initialize(viewName, new InternalResourceView(viewName.slice(FORWARD_URL_PREFIX.length)));
    }
    return this.#isSafeName(viewName, context) ? this.loadView(viewName, context) : null;
  }

  /** Whether this resolver takes the name at all. @default whether it fits `viewNames` */
  protected canHandle(viewName: string, _context: ResolutionContext): boolean {
    return this.#fitsViewNames(viewName);
  }

  /** Builds the view, runs its lifecycle hooks, and passes the name on if its resource is missing. */
  protected loadView(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    return andThen(this.buildView(viewName, context), async (built) => {
      if (!built) return null;
      const view = await this.#initialize(viewName, built);
      return (await built.checkResource(context)) ? view : null;
    });
  }

  /** A new view for the name, or `null` to pass the name on. */
  protected buildView(viewName: string, context?: ResolutionContext): Awaitable<AbstractUrlBasedView | null> {
    return this.instantiateView(this[INTERNALS].urlOf(viewName, context), this[INTERNALS].viewOptions());
  }

  /** Constructs the view. @default `new viewClass(url, options)` */
  protected instantiateView(url: string, options: ViewOptions): AbstractUrlBasedView {
    return new (this.#checkedViewClass())(url, options as never);
  }

  /** What `viewClass` must be or extend. @default AbstractUrlBasedView */
  protected requiredViewClass(): abstract new (...args: never[]) => AbstractUrlBasedView {
    return AbstractUrlBasedView;
  }

  /** Runs the view's lifecycle hooks, and gives the view to use: this one, or one that wraps it. */
  protected applyLifecycleMethods(viewName: string, view: AbstractUrlBasedView): Awaitable<View> {
    return this[INTERNALS].initializer.initialize(viewName, view).then(() => view);
  }

  /** Whether the prefix can differ between requests, and so may hold text from the client. */
  #prefixVaries(): boolean {
    return typeof this.#options.prefix === 'function' || this.getPrefix !== UrlBasedViewResolver.prototype.getPrefix;
  }

  #urlOf(viewName: string, context: ResolutionContext | undefined): string {
    // An internal resource's location is read as a URL, where a name must stay a plain path.
    const isUrl = extendsClass(this.getViewClass(), InternalResourceView);
    const escape = (text: string): string => (isUrl ? text.replace(/[%?#]/g, encodeURIComponent) : text);
    const prefix = this.getPrefix(context);
    return (this.#prefixVaries() ? escape(prefix) : prefix) + escape(viewName) + this.getSuffix();
  }

  #viewOptions(): ViewOptions {
    return {
      contentType: this.getContentType(),
      attributes: this.getAttributesMap(),
      exposePathVariables: this.getExposePathVariables(),
      requestContextAttribute: this.getRequestContextAttribute(),
      exposeContextBeansAsAttributes: this.getExposeContextBeansAsAttributes(),
      exposedContextBeanNames: this.getExposedContextBeanNames(),
    };
  }

  #explain(viewName: string, context: ResolutionContext | undefined): Explanation {
    // A user's subclass can override any hook, so it might find any name.
    const neverResolves = isBuiltIn(this.#options) && this[INTERNALS].looksForFiles;
    if (!this.#fitsViewNames(viewName)) return { reason: 'not among its viewNames', neverResolves };
    if (isUrlName(viewName) || (this.#prefixVaries() && !context)) return { reason: 'passed', neverResolves: false };
    if (!this.#isSafeName(viewName, context)) {
      return { reason: 'the name or its prefix is no plain path below the folder', neverResolves };
    }
    const missing = this[INTERNALS].explainMissing(viewName, context);
    return { ...missing, neverResolves: neverResolves && missing.neverResolves };
  }

  #fitsViewNames(viewName: string): boolean {
    return this.getViewNames()?.some((pattern) => matchesPattern(pattern, viewName)) ?? true;
  }

  #isSafeName(viewName: string, context: ResolutionContext | undefined): boolean {
    const prefix = this.getPrefix(context);
    // A fixed prefix is trusted, except for what follows its last slash: "." and the name "./x" would make "../x".
    const untrusted = this.#prefixVaries() ? prefix : prefix.slice(prefix.lastIndexOf('/') + 1);
    return isPlainName(viewName) && !canEscape(untrusted + viewName + this.getSuffix());
  }

  #redirectTo(url: string): RedirectView {
    const { redirectViewProvider } = this.#options;
    if (redirectViewProvider) return redirectViewProvider.call(this, url);
    return new RedirectView(url, {
      contextRelative: this.isRedirectContextRelative(),
      http10Compatible: this.isRedirectHttp10Compatible(),
      hosts: this.getRedirectHosts(),
    });
  }

  async #initialize(viewName: string, built: AbstractUrlBasedView): Promise<View> {
    const view = await this.applyLifecycleMethods(viewName, built);
    this[INTERNALS].initializer.skip(view);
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
