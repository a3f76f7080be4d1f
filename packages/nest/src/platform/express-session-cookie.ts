/*
 * Tells apart the express-session middlewares that have one store object in common. They leave nothing on a request
 * that says which of them has run, and a new session has no cookie yet to go by. So this watches them look for one.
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

/** Whether the middleware that has read the target's cookie, and has the sender's store, is the sender's. */
export function hasSendersCookie(sender: Request, target: Request): boolean {
  return !isShared(sender.sessionStore) || (sender[COOKIE] !== undefined && sender[COOKIE] === target[COOKIE]);
}

/** For a target that takes over the sender's session, and may forward again. */
export function inheritCookie(sender: Request, target: Request): void {
  target[COOKIE] = sender[COOKIE];
}

/** Each middleware listens to its store for this event. */
function isShared(store: object | undefined): boolean {
  return ((store as Partial<EventEmitter> | undefined)?.listenerCount?.('disconnect') ?? 0) > 1;
}
