import type { HttpPort } from '#core';
import type { NodePort } from './node-port.js';

/** One application's Express or Fastify. */
export interface Platform {
  /** The {@link HttpPort} for a request and response as Nest hands them to handlers, filters and middleware. */
  portOf(request: object, response: object): NodePort;
  /** Lets `answer` try the unknown paths that never reach Nest, after all routes. It resolves to whether it answered. */
  onUnrouted?(answer: (request: object, response: object) => Promise<boolean>): void;
}

/** The Express application or Fastify instance that is serving a request. */
export function serverOf(request: object): object | undefined {
  const { raw, server, app } = request as { raw?: object; server?: object; app?: object };
  return raw && server ? server : app;
}

/** The request attributes of a response, made when first needed. */
export function localsOf(response: object): HttpPort['attributes'] {
  return ((response as { locals?: HttpPort['attributes'] }).locals ??= {});
}
