import type { IncomingMessage } from 'node:http';
import { assignModel } from '#core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from './fastify-types.js';
import { localsOf } from './platform.js';
import { carryOver, dispatchOf, share } from './target-request.js';

const NO_BODY = { 'content-type': undefined, 'content-length': undefined, 'transfer-encoding': undefined };

/**
 * Fastify wraps each request anew, so the target of a forward or an include gets its sender's state in hooks.
 * For any other request they only give the reply its `locals`.
 */
export function addHooks(fastify: FastifyInstance): void {
  // Nest's middleware runs in a hook that can be older than ours.
  fastify.server.prependListener('request', (_request, response) => void localsOf(response));

  fastify.addHook('onRequest', (request, reply, done) => {
    // Middleware sees only the raw response, so both have the one object.
    reply.locals ??= localsOf(reply.raw);
    const sender = senderOf(request);
    if (sender) {
      // What an earlier hook has worked out for the target is not replaced by what it worked out for the sender.
      carryOver(sender.request, request, (key) => Object.hasOwn(request, key) && Boolean(Reflect.get(request, key)));
      if (!dispatchOf(request.raw)?.include) shareCookies(sender.response, reply);
    }
    done();
  });

  fastify.addHook('preParsing', (request, reply, _payload, done) => {
    const sender = senderOf(request);
    if (sender) {
      // Plugins have loaded the session again by now, without the sender's changes, and may have reset locals.
      share(sender.request, request, 'session');
      if (reply.locals !== localsOf(reply.raw)) assignModel(localsOf(reply), localsOf(reply.raw));
      // Fastify would wait for ever for a body that has been read.
      if (hasSpentBody(request.raw)) request.headers = NO_BODY;
    }
    done();
  });

  fastify.addHook('preValidation', (request, _reply, done) => {
    const sender = senderOf(request);
    if (sender && hasSpentBody(request.raw) && request.headers !== request.raw.headers) {
      Object.assign(request, { headers: undefined }); // Takes back NO_BODY, which Fastify lays over the real ones.
      keepUploads(sender.request, request);
    }
    done();
  });
}

function senderOf(request: FastifyRequest): { request: object; response: object } | undefined {
  return dispatchOf(request.raw)?.from.port;
}

function hasSpentBody(request: IncomingMessage): boolean {
  return request.readableEnded;
}

/** `@fastify/cookie` holds cookies back until a reply is sent. With one list, each is sent once, and the later wins. */
function shareCookies(sender: object, reply: FastifyReply): void {
  for (const name of ['setCookie', 'cookie', 'clearCookie']) {
    const method: unknown = Reflect.get(sender, name);
    if (typeof method !== 'function') continue;
    Reflect.set(reply, name, (...args: unknown[]) => {
      method.apply(sender, args);
      return reply;
    });
  }
}

/** Nest's upload interceptors clear these before they see that there is nothing to read. */
function keepUploads(sender: object, request: FastifyRequest): void {
  for (const key of ['file', 'files']) {
    const uploaded: unknown = Reflect.get(sender, key);
    if (typeof uploaded !== 'object') continue;
    Object.defineProperty(request, key, { get: () => uploaded, set: () => {}, enumerable: true, configurable: true });
  }
}
