import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { isFlash, type Flash, type FlashStore } from '../runtime/flash-store.js';

/** The stored format is an array of flashes under this key. Sessions outlive a deployment: another format needs another key. */
const KEY = 'nvrFlashV1';
const MAX_PENDING = 20;

interface Session {
  [KEY]?: unknown;
  save?: unknown;
}

/**
 * Keeps flashes in `request.session`, for values too large for a cookie. Works with `express-session` and
 * `@fastify/session`. A visitor keeps the latest 20.
 *
 * @example
 * ```ts
 * ViewResolutionModule.forRoot({ flash: { store: new SessionFlashStore() } });
 * ```
 */
export class SessionFlashStore implements FlashStore {
  /** The flashes in this visitor's session; none without a session. */
  load(exchange: ViewExchange): readonly Flash[] {
    const stored = sessionOf(exchange)?.[KEY];
    return Array.isArray(stored) ? stored.filter(isFlash) : [];
  }

  /** Adds a flash and saves the session. @throws `SESSION_REQUIRED` if the request has no session */
  save(flash: Flash, exchange: ViewExchange): Promise<void> {
    return write(exchange, [...this.load(exchange), flash].slice(-MAX_PENDING));
  }

  /** Removes a flash and saves the session. */
  remove(flash: Flash, exchange: ViewExchange): Promise<void> {
    const others = this.load(exchange).filter(({ id }) => id !== flash.id);
    return write(exchange, others);
  }
}

function sessionOf(exchange: ViewExchange): Session | null | undefined {
  return (exchange.request as { session?: Session | null }).session;
}

async function write(exchange: ViewExchange, pending: readonly Flash[]): Promise<void> {
  const session = sessionOf(exchange);
  if (!session) {
    throw new ViewResolutionError(
      'SESSION_REQUIRED',
      'SessionFlashStore found no request.session. Set up express-session or @fastify/session; ' +
        'after destroying a session, regenerate it before flashing.',
    );
  }
  session[KEY] = pending.length > 0 ? pending : undefined;
  const { save } = session;
  if (typeof save !== 'function') return;
  // express-session would save after the headers have left, and the browser can be back before a slow store is done.
  await new Promise<void>((resolve, reject) => {
    const returned: unknown = save.call(session, (error?: Error) => (error ? reject(error) : resolve()));
    if (returned instanceof Promise) returned.then(() => resolve(), reject);
  });
}
