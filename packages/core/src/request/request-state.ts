import type { ResolverChain } from '../runtime/resolver-chain.js';
import type { RenderTrace } from '../engines/render-trace.js';
import { describeValue } from '../base/describe.js';
import type { FormInput } from '../forms/form-input.js';
import type { RefusedForm } from '../forms/refused-form.js';
import { markHandled, type Model } from '../base/model.js';
import type { Flash } from '../runtime/flash-store.js';
import type { ViewRuntime } from '../runtime/view-runtime.js';
import { CONTEXT_PATH_RULE, toContextPath } from '../urls/context-url.js';
import { locate, type RequestLocation } from '../urls/request-location.js';
import type { HttpPort } from './http-port.js';

/**
 * What the library knows of one request. Guards, interceptors, filters and views all reach the same object, and it
 * outlives a rendering that fails. What belongs to a single rendering is in an `Exchange`.
 */
export class RequestState {
  /** The state of the client's own request: this one, except in the target of a forward or an include. */
  readonly root: RequestState;
  /** In the target of a forward or an include: the state of the request that sent it. */
  readonly sender: RequestState | undefined;
  /** The flash that this request shows; `null` once it is known that there is none. */
  flash: Flash | null | undefined;
  /** On the root: what `addFlash` has been given, and whether a redirect has taken it. */
  addedFlash: { readonly attributes: Model; taken: boolean } | undefined;
  /** If the handler's module imports `forFeature`: that feature's resolvers, followed by the application's. */
  featureChain: ResolverChain | undefined;
  /** The response holds something for this visitor alone, so no cache may store it. */
  isPersonal = false;
  /** On the root: the form that this request submitted and now gets back. */
  refusedForm: RefusedForm | undefined;
  /** The query that this request sent to the handler of a search form. */
  declare searchInput?: FormInput;
  /** On the root: a loop of forwards or includes has been logged, so the includes around it need not log it again. */
  loopReported = false;
  /** On the root, under `debug`: what the request has rendered so far. */
  declare trace?: RenderTrace;

  #location: RequestLocation | undefined;
  #timeZone: string | undefined;

  constructor(
    readonly runtime: ViewRuntime,
    /** On Fastify, middleware has only Node's response. The port is replaced once Fastify's reply is known. */
    public port: HttpPort,
  ) {
    this.sender = port.dispatch?.from as RequestState | undefined;
    this.root = this.sender?.root ?? this;
  }

  get location(): RequestLocation {
    return (this.#location ??= locate(this.port, this.runtime.globalPrefix, this.root.#configuredContextPath()));
  }

  /** The IANA name of the time zone in which this request's dates are read and written. */
  get timeZone(): string {
    return (this.#timeZone ??= this.#configuredTimeZone() ?? 'UTC');
  }

  /** The resolvers to ask for this request's views. */
  get chain(): ResolverChain {
    return this.featureChain ?? this.runtime.chain;
  }

  /** Whether the answer becomes part of another response. */
  get included(): boolean {
    return this.port.dispatch?.include === true || this.sender?.included === true;
  }

  /** What the `timeZone` option says for this request; `undefined` for the default. */
  #configuredTimeZone(): string | undefined {
    const { timeZone } = this.runtime.settings;
    if (typeof timeZone !== 'function') return timeZone;
    const value: unknown = this.port.request ? markHandled(timeZone(this.port.request)) : undefined;
    if (value === undefined || this.runtime.timeZones.has(value)) return value;
    this.runtime.warnOnce(
      `The timeZone function returned ${describeValue(value)}, so UTC was used. ` +
        'It must return undefined, or an IANA time zone such as "Europe/Berlin".',
      'timeZone',
    );
    return undefined;
  }

  /** What the `contextPath` option says for this request; `undefined` for the default. */
  #configuredContextPath(): string | undefined {
    const { contextPath } = this.runtime.settings;
    if (typeof contextPath !== 'function') return contextPath;
    const value: unknown = this.port.request ? markHandled(contextPath(this.port.request)) : undefined;
    if (value === undefined) return undefined;
    if (CONTEXT_PATH_RULE.test(value)) return toContextPath(value as string);
    this.runtime.warnOnce(
      `The contextPath function returned ${describeValue(value)}, so the default was used. ` +
        `It must return undefined, or a string that is ${CONTEXT_PATH_RULE.expected}.`,
      'contextPath',
    );
    return undefined;
  }
}
