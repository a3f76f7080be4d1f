import { quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { requireExchange } from '../request/exchange.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import type { Awaitable } from '../base/awaitable.js';
import { assignModel, type Model } from '../base/model.js';
import { checkOptions, type Rules } from '../base/check-options.js';
import { is } from '../base/rules.js';
import { appendQuery, tryDecode } from '../urls/url-parts.js';
import { AbstractUrlBasedView } from './abstract-url-based-view.js';
import { VIEW_RULES, type ViewOptions } from './abstract-view.js';
import { ROLE } from '../contracts/view.js';
import { resolveTarget } from './dispatch-target.js';
import { createDispatcher, type RequestDispatcher } from './request-dispatcher.js';

/** The options of an {@link InternalResourceView}. */
export interface InternalResourceViewOptions extends ViewOptions {
  /** Includes the target even where a forward is possible. @default false */
  readonly alwaysInclude?: boolean;
  /** A dispatch to the current path is an error. @default false, and true in a view that a resolver builds */
  readonly preventDispatchLoop?: boolean;
  /** A forward sets the request attributes `forwardedFromUrl`, `forwardedFromPath` and `forwardedFromQuery`. @default true */
  readonly exposeForwardAttributes?: boolean;
}

const RULES: Rules<InternalResourceViewOptions> = {
  ...VIEW_RULES,
  alwaysInclude: is.boolean,
  preventDispatchLoop: is.boolean,
  exposeForwardAttributes: is.boolean,
};

/**
 * Hands the request to a file under `webRoot` or to a route, inside the process. The model becomes request attributes.
 *
 * @example
 * ```ts
 * return new InternalResourceView('/books/bestsellers', { alwaysInclude: true });
 * ```
 */
export class InternalResourceView extends AbstractUrlBasedView {
  /** @internal */
  readonly [ROLE] = 'dispatch';
  readonly #options: InternalResourceViewOptions;

  /** @param url A path within the application, without the context path. A relative one starts at the current path. */
  constructor(url: string, options: InternalResourceViewOptions = {}) {
    checkOptions(new.target.name, options, RULES, new.target === InternalResourceView);
    super(url, options);
    this.#options = options;
  }

  /** An empty URL is reported when the view is rendered, unless {@link prepareForRendering} gives one. */
  protected override isUrlRequired(): boolean {
    return false;
  }

  /** Turns the model into request attributes, and then forwards or includes. It calls the hooks below in their order. */
  protected async renderMergedOutputModel(model: Model, original: ViewExchange): Promise<void> {
    const exchange = this.getRequestToExpose(original);
    this.exposeModelAsRequestAttributes(model, exchange);
    await this.exposeHelpers(exchange);
    const path = await this.prepareForRendering(exchange);
    const dispatcher = this.getRequestDispatcher(exchange, path);
    if (!dispatcher) {
      const message = `${this.constructor.name}.getRequestDispatcher() gave no dispatcher for ${quote(path)}.`;
      throw new ViewResolutionError('INVALID_DISPATCH', message);
    }
    if (this.useInclude(exchange)) return dispatcher.include(exchange);
    if (this.#options.exposeForwardAttributes !== false) this.exposeForwardRequestAttributes(exchange);
    return dispatcher.forward(exchange);
  }

  /** The exchange that the other hooks and the dispatcher work on. @default the same one */
  protected getRequestToExpose(exchange: ViewExchange): ViewExchange {
    return exchange;
  }

  /** Lays the model over the request attributes. `null` and `undefined` remove one. */
  protected exposeModelAsRequestAttributes(model: Model, { attributes }: ViewExchange): void {
    assignModel(attributes, model);
    for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(model))) {
      if ('value' in property && property.value == null) delete attributes[name];
    }
  }

  /** Hook for adding to `exchange.attributes` at each rendering. */
  protected exposeHelpers(_exchange: ViewExchange): Awaitable<void> {}

  /** Records the client's own request, which stays the same over several forwards. */
  protected exposeForwardRequestAttributes(exchange: ViewExchange): void {
    const { requestUri, requestQuery } = requireExchange(exchange).root.location;
    assignModel(exchange.attributes, {
      forwardedFromUrl: appendQuery(requestUri, requestQuery),
      forwardedFromPath: requestUri,
      forwardedFromQuery: requestQuery,
    });
  }

  /** The path to dispatch to. @default the URL, checked against `preventDispatchLoop` */
  protected prepareForRendering(exchange: ViewExchange): Awaitable<string> {
    const url = this.getUrl();
    if (!this.#options.preventDispatchLoop) return url;
    const { location, runtime } = requireExchange(exchange);
    const { path } = resolveTarget(url, location.path);
    // Forwarding to a file that has the request's own path is no loop, since the handler does not run again.
    if (comparable(path) !== comparable(location.path) || runtime.webRoot?.find(path)) return url;
    throw new ViewResolutionError(
      'DISPATCH_LOOP',
      `${quote(url)} would dispatch back to the current path ${quote(location.path)}. ` +
        "Check the view name, and the resolver's prefix and suffix.",
    );
  }

  /** @default a dispatcher to the file under `webRoot`, or else to the route */
  protected getRequestDispatcher(exchange: ViewExchange, path: string): RequestDispatcher | null {
    return createDispatcher(resolveTarget(path, requireExchange(exchange).location.path));
  }

  /** @default with `alwaysInclude`, inside another include, and once the headers are sent */
  protected useInclude(exchange: ViewExchange): boolean {
    const { included, port } = requireExchange(exchange);
    return this.#options.alwaysInclude === true || included || port.headersSent;
  }
}

function comparable(path: string): string {
  return (tryDecode(path) ?? path).replace(/\/$/, '');
}
