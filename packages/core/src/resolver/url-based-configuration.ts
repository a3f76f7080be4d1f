import { isMap } from 'node:util/types';
import { describeValue } from '../errors/describe.js';
import type { ResolutionContext } from '../view/view-exchange.js';
import { assignModel, type Model } from '../model/model.js';
import { checkOptions, invalidOption } from '../options/check-options.js';
import { AbstractCachingViewResolver } from './abstract-caching-view-resolver.js';
import { PREFIX_VARIES, REQUIRE_CONTEXT } from './internal-keys.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions, type ViewClass } from './url-based-options.js';
import { LOWEST_PRECEDENCE, type Ordered } from '../chain/view-resolver.js';

/** The options of a `UrlBasedViewResolver`, each behind the method that a subclass reads or overrides. */
export abstract class UrlBasedConfiguration extends AbstractCachingViewResolver implements Ordered {
  readonly #options: UrlBasedViewResolverOptions;
  readonly #attributes: Model;

  constructor(options: UrlBasedViewResolverOptions) {
    super(options);
    checkOptions(new.target.name, options, URL_BASED_RULES, false);
    const { attributes, attributesMap: more } = options;
    this.#options = options;
    this.#attributes = assignModel({}, attributes, true);
    assignModel(this.#attributes, isMap(more) ? Object.fromEntries<unknown>(more) : more, true);
  }

  getOrder(): number {
    return this.#options.order ?? LOWEST_PRECEDENCE;
  }

  /** The static attributes. Changes reach the views built afterwards. */
  getAttributesMap(): Model {
    return this.#attributes;
  }

  getRedirectHosts(): readonly string[] | undefined {
    return this.#options.redirectHosts;
  }

  /** `context` is needed only when the `prefix` option is a function. */
  protected getPrefix(context?: ResolutionContext): string {
    const { prefix = '' } = this.#options;
    if (typeof prefix === 'string') return prefix;
    const made: unknown = prefix(this[REQUIRE_CONTEXT](context));
    if (typeof made === 'string') return made;
    throw invalidOption(
      `The prefix function of ${this.constructor.name} returned ${describeValue(made)}, not a string.`,
    );
  }

  protected getSuffix(): string {
    return this.#options.suffix ?? '';
  }

  protected getViewClass(): ViewClass | undefined {
    return this.#options.viewClass;
  }

  protected getViewNames(): readonly string[] | undefined {
    return this.#options.viewNames;
  }

  protected getContentType(): string | undefined {
    return this.#options.contentType;
  }

  protected getRequestContextAttribute(): string | undefined {
    return this.#options.requestContextAttribute;
  }

  protected getExposePathVariables(): boolean | undefined {
    return this.#options.exposePathVariables ?? undefined;
  }

  protected getExposeContextBeansAsAttributes(): boolean | undefined {
    return this.#options.exposeContextBeansAsAttributes;
  }

  protected getExposedContextBeanNames(): readonly string[] | undefined {
    return this.#options.exposedContextBeanNames;
  }

  protected isRedirectContextRelative(): boolean {
    return this.#options.redirectContextRelative ?? true;
  }

  protected isRedirectHttp10Compatible(): boolean {
    return this.#options.redirectHttp10Compatible ?? true;
  }

  /** @internal */
  protected get [PREFIX_VARIES](): boolean {
    return typeof this.#options.prefix === 'function' || this.getPrefix !== UrlBasedConfiguration.prototype.getPrefix;
  }

  /** @internal */
  protected [REQUIRE_CONTEXT](context: ResolutionContext | undefined): ResolutionContext {
    if (context) return context;
    throw invalidOption(
      `The views of ${this.constructor.name} depend on the request. Pass the context on to buildView() and getPrefix().`,
    );
  }
}
