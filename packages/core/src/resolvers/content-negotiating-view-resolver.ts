import { quote } from '../base/describe.js';
import { StatusError } from '../base/view-resolution-error.js';
import { HTML } from '../base/charset.js';
import { findExchange } from '../request/exchange.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import { ApplicationObject } from '../contracts/application-object.js';
import { initializeBean } from '../contracts/lifecycle.js';
import { checkOptions, type Rules } from '../base/check-options.js';
import { is } from '../base/rules.js';
import { findRuntime } from '../runtime/view-runtime.js';
import { INTERNALS, type ResolverInternals } from '../runtime/resolver-internals.js';
import { checkView } from '../runtime/resolver-chain.js';
import { HIGHEST_PRECEDENCE, isUrlName, type Ordered, type ViewResolver } from '../runtime/view-resolver.js';
import { roleOf, type View } from '../contracts/view.js';
import { preferredIndex } from '../request/accept.js';

/** The options of {@link ContentNegotiatingViewResolver}. */
export interface ContentNegotiatingViewResolverOptions {
  /** Offered for every name that the chain knows, after the chain's own views. @default none */
  readonly defaultViews?: readonly View[];
  /** It chooses among the resolvers that come after it. @default HIGHEST_PRECEDENCE */
  readonly order?: number;
}

const RULES: Rules<ContentNegotiatingViewResolverOptions> = {
  defaultViews: is.arrayOf(is.objectWith('render')),
  order: is.number,
};

/**
 * Asks every later resolver for the name, and picks among their views by the `Accept` header.
 *
 * @example
 * ```ts
 * new ContentNegotiatingViewResolver({ defaultViews: [new JsonView()] });
 * ```
 */
export class ContentNegotiatingViewResolver extends ApplicationObject implements ViewResolver, Ordered {
  /** @internal */
  readonly [INTERNALS]: ResolverInternals = {
    explain: () => ({
      reason: 'no other resolver has a view to choose',
      neverResolves: this.constructor === ContentNegotiatingViewResolver,
    }),
  };

  readonly #defaultViews: readonly View[];
  readonly #order: number;

  /** @throws `INVALID_OPTION` for an unknown option, or one of the wrong type. */
  constructor(options: ContentNegotiatingViewResolverOptions = {}) {
    super();
    checkOptions(new.target.name, options, RULES, new.target === ContentNegotiatingViewResolver);
    this.#defaultViews = options.defaultViews ?? [];
    this.#order = options.order ?? HIGHEST_PRECEDENCE;
  }

  /** The place in the chain. @default the `order` option */
  getOrder(): number {
    return this.#order;
  }

  /** Runs the lifecycle hooks of the `defaultViews`. */
  override async afterPropertiesSet(): Promise<void> {
    for (const view of this.#defaultViews)
      await initializeBean(view, view.constructor.name, this.getApplicationContext());
  }

  /** The view that the client prefers, or `null` if no later resolver has the name. A client that takes none gets 406. */
  async resolveViewName(viewName: string, context: ResolutionContext): Promise<View | null> {
    if (!context.request || isUrlName(viewName)) return null;
    const chain = (findExchange(context)?.state ?? findRuntime(this.getApplicationContext()))?.chain.resolvers ?? [];
    const views: View[] = [];
    for (const resolver of chain.slice(chain.indexOf(this) + 1)) {
      const view = checkView(await resolver.resolveViewName(viewName, context), resolver);
      if (view && roleOf(view) === 'redirect') return view;
      if (view) views.push(view);
    }
    // Without this, a misspelled view name would fall to a default view, and the model would go out as JSON.
    if (views.length === 0) return null;

    views.push(...this.#defaultViews);
    findExchange(context)?.setHeader('Vary', 'Accept');
    const offered = views.map((view) => view.contentType ?? HTML);
    const chosen = views[preferredIndex(context.request.headers.accept, offered)];
    if (chosen) return chosen;
    const message = `The view ${quote(viewName)} comes as ${[...new Set(offered)].join(', ')}; the client takes none.`;
    throw new StatusError(406, 'NOT_ACCEPTABLE', message);
  }
}
