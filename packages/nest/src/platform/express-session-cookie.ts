/*
 * Tells whether a forward's sender and target use the same express-session middleware, when several middlewares share
 * one store object, such as one for the shop and one with another cookie name for /admin.
 *
 * express-session leaves nothing on a request that says which middleware has run, and a new session has no cookie yet.
 * So this file watches which cookie each middleware looks for. Neither plain rule is as safe:
 * - If the same store meant the same session, the shop's log-in would pass the guards of /admin.
 * - If a shared store meant another session, the target would load a copy that lacks the sender's unsaved changes, so a
 *   visitor who has just been logged out would still pass the target's guard.
 */
import type { EventEmitter } from 'node:events';
import { watch } from './target-request.js';

// Registered, since the ESM and CommonJS builds may join the same application.
const COOKIE = Symbol.for('nest-view-resolution.sessionCookie');

interface Request {
  sessionStore?: object;
  sessionID?: string;
  signedCookies?: object;
  /** The session id that the middleware found, or else the name of the cookie that it missed. */
  [COOKIE]?: string;
}

/** Notes the cookie of each request with a shared store. Express lets an application extend its request `prototype`. */
export function watchSharedStores(prototype: object): void {
  Object.defineProperty(prototype, 'sessionStore', {
    configurable: true,
    set(this: Request, value: object | undefined) {
      Object.defineProperty(this, 'sessionStore', { value, writable: true, enumerable: true, configurable: true });
      // Code that copies a loaded session to a request is about to read no cookie.
      if (isShared(value) && !('session' in this && this.session)) watchCookie(this);
    },
  });
}

/** Call it when express-session sets `sessionStore`. Its next step is to read the cookie, whose id `listener` gets. */
export function watchCookie(request: Request, listener?: (id: string | undefined) => void): void {
  const { signedCookies } = request;
  const hadSignedCookies = 'signedCookies' in request;
  let missed: string | undefined;
  // Without a valid cookie in the header, express-session looks for its name here.
  request.signedCookies = new Proxy(signedCookies ?? {}, {
    get: (cookies, name): unknown => ((missed = String(name)), Reflect.get(cookies, name)),
  });
  const stop = watch<string>(request, 'sessionID', (id) => {
    stop();
    if (hadSignedCookies) request.signedCookies = signedCookies;
    else delete request.signedCookies;
    request[COOKIE] = id || missed;
    listener?.(id);
  });
}

/** Whether the sender and the target, which have the same store, also looked for the same cookie. */
export function hasSendersCookie(sender: Request, target: Request): boolean {
  return !isShared(sender.sessionStore) || (sender[COOKIE] !== undefined && sender[COOKIE] === target[COOKIE]);
}

/** Copies the noted cookie to a target that takes over the sender's session, since the target may forward again. */
export function inheritCookie(sender: Request, target: Request): void {
  target[COOKIE] = sender[COOKIE];
}

/** Whether several middlewares use the store. Each of them adds one listener for `disconnect` to it. */
function isShared(store: object | undefined): boolean {
  return ((store as Partial<EventEmitter> | undefined)?.listenerCount?.('disconnect') ?? 0) > 1;
}
