import { isMap } from 'node:util/types';
import { describeValue } from '../base/describe.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import { addStaticAttributes } from '../views/static-attributes.js';
import { markHandled, type Model } from '../base/model.js';
import { invalidOption } from '../base/check-options.js';
import { AbstractCachingViewResolver } from './abstract-caching-view-resolver.js';
import { requireContext } from './url-based-internals.js';
import type { UrlBasedViewResolverOptions, ViewClass } from './url-based-options.js';
import { LOWEST_PRECEDENCE, type Ordered } from '../runtime/view-resolver.js';

/** The options of a `UrlBasedViewResolver`, each behind the method that a subclass reads or overrides. */
export abstract class UrlBasedConfiguration extends AbstractCachingViewResolver implements Ordered {
  readonly #options: UrlBasedViewResolverOptions;
  readonly #attributes: Model;

  /** @param options Checked by `UrlBasedViewResolver`. */
  constructor(options: UrlBasedViewResolverOptions) {
    super(options);
    const { attributes, attributesMap: more } = options;
    this.#options = options;
    this.#attributes = addStaticAttributes({}, attributes);
    addStaticAttributes(this.#attributes, isMap(more) ? Object.fromEntries<unknown>(more) : more);
  }

  /** The place in the chain; lower comes first. @default the `order` option */
  getOrder(): number {
    return this.#options.order ?? LOWEST_PRECEDENCE;
  }

  /** The static attributes. Changes reach the views built afterwards. */
  getAttributesMap(): Model {
    return this.#attributes;
  }

  /** The application's own hosts, for `redirect:` views. @default the `redirectHosts` option */
  getRedirectHosts(): readonly string[] | undefined {
    return this.#options.redirectHosts;
  }

  /** What goes before the view name. `context` is needed only when the `prefix` option is a function. */
  protected getPrefix(context?: ResolutionContext): string {
    const { prefix = '' } = this.#options;
    if (typeof prefix === 'string') return prefix;
    const made: unknown = markHandled(prefix(requireContext(this, context)));
    if (typeof made === 'string') return made;
    throw invalidOption(
      `The prefix function of ${this.constructor.name} returned ${describeValue(made)}, not a string.`,
    );
  }

  /** What goes after the view name. @default the `suffix` option */
  protected getSuffix(): string {
    return this.#options.suffix ?? '';
  }

  /** The class of the views. @default the `viewClass` option */
  protected getViewClass(): ViewClass | undefined {
    return this.#options.viewClass;
  }

  /** The patterns of the names to handle; `undefined` for all. @default the `viewNames` option */
  protected getViewNames(): readonly string[] | undefined {
    return this.#options.viewNames;
  }

  /** The views' media type; `undefined` for HTML. @default the `contentType` option */
  protected getContentType(): string | undefined {
    return this.#options.contentType;
  }

  /** The model key of the request context. @default the `requestContextAttribute` option */
  protected getRequestContextAttribute(): string | undefined {
    return this.#options.requestContextAttribute;
  }

  /** Whether views get the route's parameters; `undefined` leaves it to them. @default the `exposePathVariables` option */
  protected getExposePathVariables(): boolean | undefined {
    return this.#options.exposePathVariables ?? undefined;
  }

  /** Whether templates can read every provider. @default the `exposeContextBeansAsAttributes` option */
  protected getExposeContextBeansAsAttributes(): boolean | undefined {
    return this.#options.exposeContextBeansAsAttributes;
  }

  /** The providers that templates can read. @default the `exposedContextBeanNames` option */
  protected getExposedContextBeanNames(): readonly string[] | undefined {
    return this.#options.exposedContextBeanNames;
  }

  /** Whether `redirect:/path` gets the context path. @default the `redirectContextRelative` option */
  protected isRedirectContextRelative(): boolean {
    return this.#options.redirectContextRelative ?? true;
  }

  /** Whether `redirect:` answers 302 rather than 303. @default the `redirectHttp10Compatible` option */
  protected isRedirectHttp10Compatible(): boolean {
    return this.#options.redirectHttp10Compatible ?? true;
  }
}
