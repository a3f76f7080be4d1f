import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyRequest } from './fastify-types.js';

const BODY_HEADERS = ['content-type', 'content-length', 'content-encoding', 'transfer-encoding'];

/**
 * Makes a request look as if it had no body, or Fastify would wait for ever for one that its sender has read.
 *
 * @returns a function that puts the headers back, for after Fastify's parsing step
 */
export function hideBody(request: FastifyRequest): () => void {
  const { raw, additionalHeaders } = request;
  const sent = takeBodyHeaders(raw.headers);
  // A copy, since a hook may assign the same object to every request.
  const assigned = additionalHeaders ? takeBodyHeaders((request.headers = { ...additionalHeaders })) : {};
  return () => {
    Object.assign(raw.headers, sent);
    if (additionalHeaders) request.headers = { ...assigned, ...request.additionalHeaders };
  };
}

/** Nest's upload interceptors clear the files of a request before they see that there is nothing to read. */
export function keepUploads(sender: object, request: FastifyRequest): void {
  for (const key of ['file', 'files']) {
    const uploaded: unknown = Reflect.get(sender, key);
    if (typeof uploaded !== 'object') continue;
    Object.defineProperty(request, key, { get: () => uploaded, set: () => {}, enumerable: true, configurable: true });
  }
}

function takeBodyHeaders(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  const taken: IncomingHttpHeaders = {};
  for (const name of BODY_HEADERS) {
    if (name in headers) taken[name] = headers[name];
    delete headers[name];
  }
  return taken;
}
