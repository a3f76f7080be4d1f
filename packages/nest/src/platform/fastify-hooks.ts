import { noteArrivalContext } from './arrival-context.js';
import { hideBody, keepUploads } from './fastify-body.js';
import { moveNewestHookToFront } from './fastify-internals.js';
import { noteUrlBeforeRewrite } from './fastify-rewrite.js';
import { connectSession, noteLoadedSession, shareCookieSession } from './fastify-sessions.js';
import type { FastifyInstance, FastifyReply, FastifyRequest } from './fastify-types.js';
import { joinLocals, localsOf } from './platform.js';
import { linkResponse } from './request-link.js';
import { carryOver, dispatchOf, isWithheld, share } from './target-request.js';

/** Properties that Fastify sets for each request, and that a target therefore does not take from its sender. */
const OWN_PROPERTIES = ['id', 'log'];

/**
 * Fastify wraps each request anew, so the target of a forward or an include gets its sender's state in hooks.
 * For any other request they only give the reply its `locals`, link it to the request, and note the
 * async context, the client's URL and the session's id.
 */
export function addHooks(fastify: FastifyInstance): void {
  const bodyRestorers = new WeakMap<FastifyRequest, () => void>();
  let isFirst = false;

  // As the first hook, it gives the target the sender's values, and every hook of the application can overwrite them.
  fastify.addHook('onRequest', (request, reply, done) => {
    // Middleware sees only Node's response, so the reply and that response share one `locals` object.
    reply.locals ??= localsOf(reply.raw);
    linkResponse(request.raw, reply);
    noteArrivalContext(request.raw);
    noteUrlBeforeRewrite(request.raw);
    const sender = senderOf(request);
    if (sender) {
      // If this hook could not be moved to the front, an earlier hook may have set a value on purpose, so that value
      // stays.
      const keeps = (key: string): boolean => (isFirst ? OWN_PROPERTIES.includes(key) : Object.hasOwn(request, key));
      carryOver(sender.request, request, (key) => keeps(key) || isWithheld(key, dispatchOf(request.raw)));
      connectSession(sender.request, request);
      // @fastify/aws-lambda hands its event to the first request that asks, and to no other.
      if ('awsLambda' in sender.request) share(sender.request, request, 'awsLambda');
      if (!dispatchOf(request.raw)?.include) shareCookies(sender.response, reply);
    }
    done();
  });
  fastify.after(() => void (isFirst = moveNewestHookToFront(fastify, 'onRequest')));

  fastify.addHook('preParsing', (request, reply, _payload, done) => {
    const sender = senderOf(request);
    if (sender) {
      shareCookieSession(sender.request, request);
      joinLocals(reply, reply.raw);
      if (request.raw.readableEnded) bodyRestorers.set(request, hideBody(request));
    }
    noteLoadedSession(request);
    done();
  });

  fastify.addHook('preValidation', (request, _reply, done) => {
    const sender = senderOf(request);
    const restoreBody = sender && bodyRestorers.get(request);
    if (restoreBody) {
      restoreBody();
      if (!dispatchOf(request.raw)?.withoutBody) keepUploads(sender.request, request);
    }
    done();
  });
}

function senderOf(request: FastifyRequest): { request: object; response: object } | undefined {
  return dispatchOf(request.raw)?.from.port;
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
