import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { Model } from '../base/model.js';

/** What the requests of Express and Fastify have in common. Add your own members by declaration merging. */
export interface PlatformRequest {
  /** With lower-case names. */
  readonly headers: IncomingHttpHeaders;
  /** Such as `GET`. */
  readonly method?: string;
  /** The path and the query. */
  readonly url?: string;
}

/** What Express's response and Fastify's reply have in common. Cast it to your platform's type for the rest. */
export interface PlatformResponse {
  /** The status so far. */
  statusCode: number;
  /** The request attributes. */
  locals?: Model;
}

/** A list stands for a header that is sent several times. */
export type HeaderValue = string | number | readonly string[];

/** What a view can send. */
export type Body = string | Uint8Array | Readable;

/** What a resolver may choose a view by. */
export interface ResolutionContext {
  /** A BCP 47 tag, worked out when first read. */
  readonly locale: string;
  /** The platform's request. Absent in `renderToString`. */
  readonly request?: PlatformRequest;
}

/**
 * One request and its response, the same on Express and Fastify.
 *
 * @typeParam Request What else your requests have, as in `(exchange: ViewExchange<{ user?: User }>) => …`.
 */
export interface ViewExchange<Request = unknown> extends ResolutionContext {
  /** The platform's request. `undefined` in `renderToString`. */
  readonly request: PlatformRequest & Request;
  /** The platform's response. `undefined` in `renderToString`. */
  readonly response: PlatformResponse;
  /** What stands before this request's path within the application: `''` or `/shop`. */
  readonly contextPath: string;
  /** The request attributes, which are `response.locals`. */
  readonly attributes: Model;
  /** The route's parameters, decoded. */
  readonly pathVariables: Readonly<Record<string, string>>;
  /** Sets the response's status, from 200 to 599. */
  setStatus(code: number): void;
  /** Replaces a header; `Vary` and `Set-Cookie` add to what is there. Undone if the view fails. */
  setHeader(name: string, value: HeaderValue): void;
  /** Gives the body, once. It is sent when the view has finished; text in the charset of the content type. */
  send(body: Body): void;
}
