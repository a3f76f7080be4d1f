import type { Exchange } from '../request/exchange.js';
import type { Model } from '../base/model.js';
import { withAssetHelpers } from '../helpers/asset-helpers.js';
import { readArguments } from '../helpers/template-arguments.js';
import { TemplateHelpers } from '../helpers/template-helpers.js';

/**
 * What a template finds under `requestContextAttribute`: the helpers, whether or not the module has them switched on,
 * and where the request stands. After a forward it still describes the client's request.
 */
export class RequestContext extends TemplateHelpers {
  readonly #exchange: Exchange;

  constructor(exchange: Exchange) {
    // Unlike the helper `url`, `rc.url` turns a missing path into text instead of failing the page.
    super(exchange, ([path, ...rest]) => readArguments([String(path), ...rest]));
    this.#exchange = exchange;
    withAssetHelpers(this as object as Model, exchange);
    // Handlebars and Liquid read only an object's own properties.
    Object.defineProperties(this, GETTERS);
  }

  /** What goes before a path of the application. */
  get contextPath(): string {
    return this.#exchange.root.location.contextPath;
  }

  /** The path in the client's address bar. */
  get requestUri(): string {
    return this.#exchange.root.location.requestUri;
  }

  /** The query as it was sent, without the `?`. */
  get queryString(): string {
    return this.#exchange.root.location.requestQuery;
  }
}

/** The getters are not enumerable, so that printing or copying the context reads nothing of the request. */
const GETTERS: PropertyDescriptorMap = Object.fromEntries(
  [TemplateHelpers.prototype, RequestContext.prototype]
    .flatMap((prototype): [string, PropertyDescriptor][] => Object.entries(Object.getOwnPropertyDescriptors(prototype)))
    .filter(([name]) => name !== 'constructor'),
);
