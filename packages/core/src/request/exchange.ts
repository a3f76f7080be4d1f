import { validateHeaderName, validateHeaderValue } from 'node:http';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { canonicalLocale, localeOfHeader } from '../base/locale.js';
import { setValue, type Model } from '../base/model.js';
import { is } from '../base/rules.js';
import type { Page } from './page.js';
import { unawaited } from '../runtime/unawaited.js';
import type { ViewRuntime } from '../runtime/view-runtime.js';
import type { RequestLocation } from '../urls/request-location.js';
import type { HttpPort } from './http-port.js';
import { mergeHeader } from './merge-header.js';
import { Output } from './output.js';
import type { RequestState } from './request-state.js';
import type {
  Body,
  HeaderValue,
  PlatformRequest,
  PlatformResponse,
  ResolutionContext,
  ViewExchange,
} from '../contracts/view-exchange.js';

const SELF = Symbol.for('nest-view-resolution.Exchange');

/** One rendering for a request: the implementation of {@link ViewExchange}, with what built-in views need beyond it. */
export class Exchange implements ViewExchange {
  readonly [SELF] = this;
  readonly output = new Output();
  readonly runtime: ViewRuntime;
  readonly port: HttpPort;
  /** What is being rendered. */
  page: Page | undefined;
  /** The model that the view was given, with shared, flash and `@ViewModel()` values in it. */
  pageModel: Model | undefined;

  #locale: string | undefined;
  #replacedHeaders: [name: string, value: HeaderValue | undefined][] | undefined;

  constructor(
    readonly state: RequestState,
    locale?: string,
  ) {
    this.runtime = state.runtime;
    this.port = state.port;
    this.#locale = locale;
  }

  /** The state of the client's own request. */
  get root(): RequestState {
    return this.state.root;
  }

  get request(): PlatformRequest {
    return this.port.request;
  }

  get response(): PlatformResponse {
    return this.port.response;
  }

  get attributes(): Model {
    return this.port.attributes;
  }

  get locale(): string {
    return (this.#locale ??= this.#requestedLocale() ?? this.runtime.settings.defaultLocale);
  }

  get timeZone(): string {
    return this.state.timeZone;
  }

  get location(): RequestLocation {
    return this.state.location;
  }

  get contextPath(): string {
    return this.location.contextPath;
  }

  get pathVariables(): Record<string, string> {
    const { params } = this.port;
    const variables: Record<string, string> = {};
    for (const name in params) {
      const value = params[name];
      // Express gives a wildcard as its segments.
      const text = Array.isArray(value) ? value.join('/') : value;
      if (text !== undefined) setValue(variables, name, text);
    }
    return variables;
  }

  get included(): boolean {
    return this.state.included;
  }

  setStatus(code: number): void {
    if (!is.status.test(code)) {
      throw new ViewResolutionError('INVALID_RESULT', `A status must be a whole number from 200 to 599, not ${code}.`);
    }
    if (!this.port.headersSent) this.port.status = code;
  }

  setHeader(name: string, value: HeaderValue): void {
    // Fastify would notice a bad header only when it is too late to answer with an error.
    validateHeaderName(name);
    validateHeaderValue(name, value as string);
    this.replaceHeader(name, mergeHeader(name, this.port.getHeader(name), value));
  }

  replaceHeader(name: string, value: HeaderValue | undefined): void {
    if (this.port.headersSent) return;
    // Vary is kept after a failure, because the error response, such as a 406, depends on the same request headers.
    if (name.toLowerCase() !== 'vary') (this.#replacedHeaders ??= []).push([name, this.port.getHeader(name)]);
    this.port.setHeader(name, value);
  }

  send(body: Body): void {
    this.output.set(body);
  }

  /** Takes back what a failed view did, so that the error response starts clean. */
  rollBack(): void {
    this.output.discard();
    if (this.port.headersSent) return;
    for (const [name, value] of this.#replacedHeaders?.splice(0).reverse() ?? []) this.port.setHeader(name, value);
  }

  #requestedLocale(): string | undefined {
    const { localeResolver, siteLocales } = this.runtime.settings;
    if (!this.request) return undefined;
    if (localeResolver) {
      const resolved = canonicalLocale(unawaited(localeResolver(this.request), 'localeResolver', this.runtime));
      if (!siteLocales) return resolved;
      const offered = resolved && siteLocales.forTag(resolved);
      if (offered) return offered;
    }
    this.setHeader('Vary', 'Accept-Language');
    const header = this.port.headers['accept-language'];
    return siteLocales ? siteLocales.forHeader(header) : localeOfHeader(header);
  }
}

/** The exchange behind a context, if the context is one. */
export function findExchange(context: ResolutionContext | undefined): Exchange | undefined {
  return (context as Partial<Exchange> | undefined)?.[SELF];
}

export function requireExchange(exchange: ViewExchange): Exchange {
  const found = findExchange(exchange);
  if (found) return found;
  throw new ViewResolutionError(
    'REQUEST_REQUIRED',
    'This view needs an exchange made by the library. In a test, use renderView from "nest-view-resolution/testing".',
  );
}
