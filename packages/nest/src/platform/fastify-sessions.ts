/*
 * Gives the target of a dispatch on Fastify the session that a direct request would get, with the sender's changes.
 * The target's session plugin runs. If it is the sender's, what it loads is replaced with the sender's session object.
 */
import type { FastifyRequest } from './fastify-types.js';
import { isInCookiePath, withoutCookies } from './target-headers.js';
import { share, watch } from './target-request.js';

const LOADED_ID = Symbol('id of the loaded session');

/** What `@fastify/session` and `@fastify/secure-session` put on a request. */
interface SessionRequest {
  session?: { readonly sessionId?: string; readonly cookie?: { readonly path?: string } } | null;
  /** Only `@fastify/session` has one. */
  readonly sessionStore?: object;
  user?: unknown;
  [LOADED_ID]?: string;
}

/**
 * Notes the id of the loaded session, so that it is still known after `request.session = null`. Call it after the
 * session plugin.
 */
export function noteLoadedSession(request: FastifyRequest): void {
  const own = request as SessionRequest;
  const id = own.session?.sessionId;
  if (id) own[LOADED_ID] ??= id;
}

/** Arranges the target's session. Call it before any plugin's hook has seen the target. */
export function connectSession(sender: SessionRequest, request: FastifyRequest): void {
  const target = request as SessionRequest;
  const loadedId = sender[LOADED_ID];
  if (!sender.session) {
    if (loadedId === undefined) return;
    // The plugin starts a new session when it finds no cookie.
    const { headers } = request.raw;
    headers.cookie = withoutCookies(headers.cookie, (_, value) => value.includes(encodeURIComponent(loadedId)));
    return forgetUser(sender, target);
  }
  if (!target.sessionStore) return;
  if (!isInCookiePath(request.raw.url, sender.session.cookie?.path || '/')) forgetUser(sender, target);

  // The plugin first sets an empty object, which stays on a path outside its cookie's.
  watch<SessionRequest['session']>(target, 'session', (session) => {
    if (!session?.sessionId || !sender.session?.sessionId) return;
    if (target.sessionStore !== sender.sessionStore) return forgetUser(sender, target);
    share(sender, target, 'session');
    target[LOADED_ID] = loadedId;
  });
}

/**
 * Gives the target its sender's session if that lives in a cookie and not in a store. Call it after the target's
 * plugins, which read the cookie again.
 */
export function shareCookieSession(sender: SessionRequest, request: FastifyRequest): void {
  if (sender.session && !(request as SessionRequest).sessionStore) share(sender, request, 'session');
}

/**
 * Removes the sender's `user` from a target that has another session. Authentication hooks set a user, but never clear
 * one.
 */
function forgetUser(sender: SessionRequest, target: SessionRequest): void {
  if (target.user && target.user === sender.user) target.user = null;
}
