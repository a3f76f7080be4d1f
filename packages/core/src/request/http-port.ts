import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { Model } from '../base/model.js';
import type { RequestLocation } from '../urls/request-location.js';
import type { HeaderValue, PlatformRequest, PlatformResponse } from '../contracts/view-exchange.js';

/** All that the core asks of a platform about one request. */
export interface HttpPort {
  readonly request: PlatformRequest;
  readonly response: PlatformResponse;
  readonly method: string;
  /** Path and query as they reached this process, with the mount path and the global prefix. */
  readonly url: string;
  /** What the client asked for, if Fastify's `rewriteUrl` may have changed `url`. */
  readonly urlBeforeRewrite?: string | undefined;
  readonly mountPath: string;
  readonly headers: IncomingHttpHeaders;
  /** Scheme and host as the client sees them, as far as the platform trusts its proxy. */
  readonly origin: string;
  readonly params: Readonly<Record<string, unknown>> | undefined;
  readonly attributes: Model;
  /** Express's `app.locals` without `settings`, as a new object; `undefined` when there are none. */
  readonly applicationLocals?: Model | undefined;
  /** Set when this request is the target of a forward or an include. */
  readonly dispatch: Dispatch | undefined;
  readonly headersSent: boolean;
  /** The client has gone, or the response is over. */
  readonly closed: boolean;
  status: number;
  getHeader(name: string): HeaderValue | undefined;
  /** `undefined` removes the header. */
  setHeader(name: string, value: HeaderValue | undefined): void;
  /** Calls the listener at once if the port is closed already. */
  onClose(listener: () => void): void;
  /** Runs this request through the application's router again. Resolves once the target has a status and headers. */
  route(dispatch: Dispatch): Promise<TargetResponse>;
}

/** A forward or an include: the request that is sent through the application's router again. */
export interface Dispatch {
  readonly from: Sender;
  readonly include: boolean;
  /** The target gets nothing of the sender's body, parsed or not. */
  readonly withoutBody: boolean;
  readonly method: string;
  /** Path and query, with the global prefix and without the mount path. */
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
}

/** The request that forwards or includes. */
export interface Sender {
  readonly port: HttpPort;
  readonly location: RequestLocation;
}

export interface TargetResponse {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body: Readable;
}
