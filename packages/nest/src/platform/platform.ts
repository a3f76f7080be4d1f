import { assignModel, type HttpPort, type Model } from '#core';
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

/**
 * The request attributes on Fastify, as one object for the reply and Node's response. Where a plugin such as
 * `@fastify/view` has given the reply an object of its own, the others go under what it has put there.
 */
export function joinLocals(reply: { locals?: Model | null }, rawResponse: object): Model {
  const raw = localsOf(rawResponse);
  const own = (reply.locals ??= raw);
  if (own === raw) return own;
  assignModel(own, assignModel(assignModel({}, raw), own));
  Object.assign(rawResponse, { locals: own });
  return own;
}
