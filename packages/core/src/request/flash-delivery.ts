import type { Exchange } from './exchange.js';
import { andThen, type Awaitable } from '../base/awaitable.js';
import type { Flash } from '../runtime/flash-store.js';
import { flashTarget, matchFlash } from './flash-target.js';

/** The flash that waits for this request, left in the store. The target of a forward sees its sender's. */
export function peekFlash(exchange: Exchange): Awaitable<Flash | null> {
  if (exchange.root !== exchange.state) return exchange.root.flash ?? null;
  if (exchange.state.flash !== undefined) return exchange.state.flash;
  if (exchange.port.method === 'HEAD') return null;
  const pending = exchange.runtime.flashStore.load(exchange);
  return Array.isArray(pending) && pending.length === 0 ? null : findFlash(exchange, pending);
}

/** Like {@link peekFlash}, but also removes the flash from the store, because this request shows it. */
export function takeFlash(exchange: Exchange): Awaitable<Flash | null> {
  return andThen(peekFlash(exchange), (flash) => {
    const { state, port } = exchange;
    // A 304 has no body to show it in.
    if (!flash || port.status === 304) return null;
    state.isPersonal = true;
    // The browser's cached page lacks the flash. Without these headers, neither the platform nor a forward's target
    // answers 304.
    if (port.method === 'GET') for (const name of ['if-none-match', 'if-modified-since']) delete port.headers[name];
    return exchange.root === state ? andThen(exchange.runtime.flashStore.remove(flash, exchange), () => flash) : flash;
  });
}

async function findFlash(exchange: Exchange, loading: Awaitable<readonly Flash[]>): Promise<Flash | null> {
  const now = Date.now();
  const live: Flash[] = [];
  for (const flash of [...(await loading)]) {
    if (flash.expiresAt > now) live.push(flash);
    else await exchange.runtime.flashStore.remove(flash, exchange);
  }
  const { requestUri, requestQuery } = exchange.location;
  return (exchange.state.flash = matchFlash(live, flashTarget(requestUri, requestQuery)) ?? null);
}
