import type { RawRequest } from './node-port.js';

const BEFORE_REWRITE = Symbol('URL before rewriteUrl');

type Request = RawRequest & { [BEFORE_REWRITE]?: string };

/**
 * Fastify's `rewriteUrl` keeps the client's URL in `originalUrl`, which `@fastify/middie` overwrites if the application
 * has any middleware. Call this before middleware runs.
 */
export function noteUrlBeforeRewrite(request: Request): void {
  if (request.originalUrl !== undefined) request[BEFORE_REWRITE] = request.originalUrl;
}

export function urlBeforeRewriteOf(request: Request): string | undefined {
  return request[BEFORE_REWRITE];
}
