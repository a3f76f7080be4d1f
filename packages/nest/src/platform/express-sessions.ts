/*
 * Gives the target of a dispatch on Express the session that a direct request would get, with the sender's changes.
 *
 * The target starts without a session, and its own middleware runs. Only if that turns out to be the sender's
 * express-session does the target get the sender's session object, which is then saved once.
 */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import { hasSendersCookie, inheritCookie, watchCookie } from './express-session-cookie.js';
import { withhold } from './express-withholding.js';
import { isInCookiePath, withoutCookies } from './target-headers.js';
import { share, watch } from './target-request.js';

/** What express-session and cookie-session put on a request. */
interface SessionRequest extends IncomingMessage {
  session?: { cookie?: { path?: string } } | null;
  sessionID?: string;
  sessionStore?: object;
  sessionOptions?: { name?: string };
  originalUrl?: string;
  user?: unknown;
}

/** Arranges the target's session. Call it before the target enters the application. */
export function connectSession(sender: SessionRequest, target: SessionRequest, response: ServerResponse): void {
  const hasEnded = sender.session === null || (!sender.session && sender.sessionStore !== undefined);
  // Authentication middleware sets the user when the session has one, and does not clear it otherwise.
  if (hasEnded) delete target.user;
  if (sender.sessionStore) connectExpressSession(sender, target, response);
  else if (sender.sessionOptions) connectCookieSession(sender, target);
  else return void (sender.session && share(sender, target, 'session'));

  // cookie-session sets these first, as an object that inherits from the options which it was made with.
  watch<object>(target, 'sessionOptions', (options) => {
    const [own, senders] = [options, sender.sessionOptions].map((each) => each && Reflect.getPrototypeOf(each));
    if (!isDeepStrictEqual(own, senders)) forgetUser(sender, target);
  });
}

function connectCookieSession(sender: SessionRequest, target: SessionRequest): void {
  withhold(sender, target, 'sessionOptions', ['session'], () => {
    if (!target.session) for (const key of ['session', 'sessionOptions']) share(sender, target, key);
  });
  watch(target, 'sessionStore', () => forgetUser(sender, target));
  if (sender.session) return;
  // cookie-session would read the ended session from the request again.
  const name = sender.sessionOptions?.name ?? 'session';
  target.headers.cookie = withoutCookies(target.headers.cookie, (other) => [name, `${name}.sig`].includes(other));
}

function connectExpressSession(sender: SessionRequest, target: SessionRequest, response: ServerResponse): void {
  const useSendersSession = (): void => {
    for (const key of ['session', 'sessionID', 'sessionStore']) share(sender, target, key);
    inheritCookie(sender, target);
  };
  const isInPath = isInCookiePath(target.originalUrl, sender.session?.cookie?.path || '/');
  if (!isInPath) forgetUser(sender, target);
  withhold(sender, target, 'sessionStore', ['session', 'sessionID'], () => {
    if (!target.session && sender.session && isInPath) useSendersSession();
  });

  // This is the first thing that express-session sets, once it has decided to run.
  watch(target, 'sessionStore', (store) => {
    if (store === sender.sessionStore) return followLoading(sender, target, response, useSendersSession);
    watchCookie(target);
    forgetUser(sender, target);
  });
}

/** Watches express-session load a session from the sender's store, which two middlewares may have in common. */
function followLoading(
  sender: SessionRequest,
  target: SessionRequest,
  response: ServerResponse,
  useSendersSession: () => void,
): void {
  // express-session is about to wrap these two, in order to save the session and set its cookie.
  const unwrapped = { end: Reflect.get(response, 'end'), writeHead: Reflect.get(response, 'writeHead') };
  watchCookie(target, (id) => {
    // The sender has ended this session. Without an id the middleware starts a new one.
    if (!sender.session && id === sender.sessionID) target.sessionID = undefined;
  });
  const stopWatchingSession = watch<object>(target, 'session', (loaded) => {
    stopWatchingSession();
    if (!sender.session || !loaded) return;
    if (!hasSendersCookie(sender, target)) return forgetUser(sender, target);
    Object.assign(response, unwrapped);
    replaceOnceReady(target, loaded, useSendersSession);
  });
}

/**
 * Swaps the session that express-session has loaded for the sender's, but only once express-session has finished
 * setting its copy up. The last step of that gives the copy a `save` method of its own.
 */
function replaceOnceReady(target: SessionRequest, copy: object, useSendersSession: () => void): void {
  const id = target.sessionID;
  for (const [key, value] of Object.entries({ session: copy, sessionID: id })) {
    const get = (): unknown => {
      if (!Object.hasOwn(copy, 'save')) return value;
      useSendersSession();
      return Reflect.get(target, key);
    };
    const set = (replacement: unknown): void => {
      useSendersSession();
      Reflect.set(target, key, replacement);
    };
    Object.defineProperty(target, key, { get, set, enumerable: true, configurable: true });
  }
}

/** Removes the sender's `user` from a target that has another session. */
function forgetUser(sender: SessionRequest, target: SessionRequest): void {
  if (target.user === sender.user) delete target.user;
}
