/*
 * Gives the target of a dispatch on Express the session that a direct request would get, with the sender's changes.
 *
 * The target starts without a session, and its own express-session runs. Only if that turns out to be the sender's does
 * the target get the sender's session object, which is then saved once.
 */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { withhold } from './express-withholding.js';
import { withoutCookies } from './target-headers.js';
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
  if (sender.sessionStore) return connectExpressSession(sender, target, response);
  if (sender.session) return share(sender, target, 'session');
  if (hasEnded && sender.sessionOptions) {
    // cookie-session would read the ended session from the request again.
    const name = sender.sessionOptions.name ?? 'session';
    target.headers.cookie = withoutCookies(target.headers.cookie, (other) => [name, `${name}.sig`].includes(other));
  }
}

function connectExpressSession(sender: SessionRequest, target: SessionRequest, response: ServerResponse): void {
  const useSendersSession = (): void => {
    for (const key of ['session', 'sessionID', 'sessionStore']) share(sender, target, key);
  };
  withhold(sender, target, 'sessionStore', ['session', 'sessionID'], () => {
    if (!target.session && isSentTo(sender.session, target)) useSendersSession();
  });

  // This is the first thing that express-session sets, once it has decided to run.
  watch(target, 'sessionStore', (store) => {
    if (store === sender.sessionStore) followLoading(sender, target, response, useSendersSession);
    else forgetUser(sender, target);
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
  let cookieId: string | undefined;
  const stopWatchingId = watch<string>(target, 'sessionID', (id) => {
    stopWatchingId();
    cookieId = id;
    // The sender has ended this session. Without an id the middleware starts a new one.
    if (!sender.session && id === sender.sessionID) target.sessionID = undefined;
  });
  const stopWatchingSession = watch<object>(target, 'session', (loaded) => {
    stopWatchingSession();
    if (!sender.session || !loaded) return;
    const wasFound = cookieId === target.sessionID;
    // A session that the sender began or regenerated has no cookie yet, so its middleware finds nothing.
    const isSendersNew = !target.headers.cookie?.includes(encodeURIComponent(sender.sessionID ?? ''));
    if (cookieId !== sender.sessionID && (wasFound || !isSendersNew)) return forgetUser(sender, target);
    Object.assign(response, unwrapped);
    replaceOnceReady(target, loaded, useSendersSession);
  });
}

/** express-session goes on to set up the copy that it has loaded. Its last step gives that a `save` of its own. */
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

/** The sender's user does not carry over to another session. */
function forgetUser(sender: SessionRequest, target: SessionRequest): void {
  if (target.user === sender.user) delete target.user;
}

/** Whether a browser would send the session's cookie to the target's path. */
function isSentTo(session: SessionRequest['session'], target: SessionRequest): boolean {
  return Boolean(session) && (target.originalUrl ?? '').startsWith(session?.cookie?.path ?? '/');
}
