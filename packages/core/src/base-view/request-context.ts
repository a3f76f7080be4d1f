import type { Exchange } from '../exchange/exchange.js';
import { withContextPath } from '../url/context-url.js';
import { toValidUrl } from '../url/percent-encode.js';
import { expandUriTemplate } from '../url/uri-template.js';

/** What a template finds under `requestContextAttribute`. After a forward it still describes the client's request. */
export class RequestContext {
  readonly #exchange: Exchange;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
  }

  get locale(): string {
    return this.#exchange.locale;
  }

  get contextPath(): string {
    return this.#exchange.root.location.contextPath;
  }

  get requestUri(): string {
    return this.#exchange.root.location.requestUri;
  }

  get queryString(): string {
    return this.#exchange.root.location.query;
  }

  /** A link within the application: placeholders filled and encoded, and the context path in front. */
  readonly url = (template: string, variables: object = {}): string => {
    const text = String(template); // A template may pass a safe string.
    const url = expandUriTemplate(text, (name) => Reflect.get(variables, name), 'utf-8');
    return toValidUrl(withContextPath(url, text, this.#exchange.root.location));
  };
}
