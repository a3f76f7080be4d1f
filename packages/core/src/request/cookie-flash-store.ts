import { randomBytes } from 'node:crypto';
import { parse, serialize } from 'cookie';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { requireExchange } from './exchange.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { isProduction } from '../base/environment.js';
import { deriveKey, seal, unseal } from './flash-seal.js';
import type { Flash, FlashStore } from '../runtime/flash-store.js';

const NAME_PREFIX = 'nvr-flash.';
const NAME = /^nvr-flash\.[\w-]{1,32}$/;
const MAX_COOKIE_BYTES = 4 * 1024;
const MAX_PENDING_BYTES = 8 * 1024;
/** The most invalid cookies that one response clears, which keeps its headers small. Later requests clear the rest. */
const MAX_CLEARED = 32;

interface Stored {
  readonly flash: Flash;
  readonly bytes: number;
}

/** The default store: one sealed cookie for each pending flash, so two tabs never overwrite each other's. */
export class CookieFlashStore implements FlashStore {
  readonly #keys: readonly Buffer[];
  #warnOfRandomKey: ((message: string) => void) | undefined;

  /** The first secret encrypts, and each of them can decrypt. Without a secret, the key is random. */
  constructor(secrets: readonly string[], warn: (message: string) => void) {
    this.#keys = (secrets.length > 0 ? secrets : [randomBytes(32)]).map(deriveKey);
    if (secrets.length === 0) this.#warnOfRandomKey = warn;
  }

  /** The flashes in the request's cookies. */
  load(exchange: ViewExchange): readonly Flash[] {
    return this.#read(exchange).map(({ flash }) => flash);
  }

  /** Sets a cookie, and clears the oldest ones past the cap. @throws `FLASH_TOO_LARGE` past 4 KiB */
  save(flash: Flash, exchange: ViewExchange): void {
    const value = seal(flash, this.#keys[0] as Buffer);
    const header = cookieFor(flash.id, value, Math.ceil((flash.expiresAt - Date.now()) / 1000), exchange);
    if (header.length > MAX_COOKIE_BYTES) {
      throw new ViewResolutionError(
        'FLASH_TOO_LARGE',
        `This flash needs a cookie of ${header.length} bytes, and a cookie may have ${MAX_COOKIE_BYTES}. ` +
          'Flash less, or keep it in the session with flash: { store: new SessionFlashStore() }.',
      );
    }
    let total = sizeOf(flash.id, value);
    for (const older of this.#read(exchange).toSorted((a, b) => b.flash.expiresAt - a.flash.expiresAt)) {
      if (older.flash.id === requireExchange(exchange).root.flash?.id) continue; // This request has taken it.
      total += older.bytes;
      if (total > MAX_PENDING_BYTES || older.flash.expiresAt <= Date.now()) this.remove(older.flash, exchange);
    }
    exchange.setHeader('Set-Cookie', header);
    if (isProduction()) {
      this.#warnOfRandomKey?.(
        'No flash.secret is set, so a flash is lost on a restart or at another instance. Set one.',
      );
      this.#warnOfRandomKey = undefined;
    }
  }

  /** Clears a flash's cookie. */
  remove({ id }: Pick<Flash, 'id'>, exchange: ViewExchange): void {
    exchange.setHeader('Set-Cookie', cookieFor(id, '', 0, exchange));
  }

  /** Opens the request's flash cookies, and clears those that do not open. */
  #read(exchange: ViewExchange): readonly Stored[] {
    const header = exchange.request.headers.cookie;
    if (!header?.includes(NAME_PREFIX)) return [];
    const stored: Stored[] = [];
    let cleared = 0;
    for (const [name, value = ''] of Object.entries(parse(header))) {
      if (!NAME.test(name)) continue;
      const id = name.slice(NAME_PREFIX.length);
      const flash = unseal(id, value, this.#keys);
      if (flash) stored.push({ flash, bytes: sizeOf(id, value) });
      else if (cleared++ < MAX_CLEARED) this.remove({ id }, exchange);
    }
    return stored;
  }
}

function cookieFor(id: string, value: string, maxAge: number, exchange: ViewExchange): string {
  const secure = requireExchange(exchange).port.origin.startsWith('https:');
  // Path=/ lets every redirect see all pending cookies, which it must to keep their total size down.
  return serialize(NAME_PREFIX + id, value, { path: '/', httpOnly: true, sameSite: 'lax', secure, maxAge });
}

/** What a cookie adds to the `Cookie` header. */
function sizeOf(id: string, value: string): number {
  return `${NAME_PREFIX}${id}=${value}; `.length;
}
