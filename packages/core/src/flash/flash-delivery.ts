import { randomBytes } from 'node:crypto';
import { isMap, isPromise, isSet } from 'node:util/types';
import { describeValue, messageOf } from '../errors/describe.js';
import { ViewResolutionError } from '../errors/view-resolution-error.js';
import type { Exchange } from '../exchange/exchange.js';
import { andThen, type Awaitable } from '../model/awaitable.js';
import type { Model } from '../model/model.js';
import { isLocalUrl, isOnHost, resolveAsBrowser, tryParseUrl } from '../url/destination.js';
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

/** The same flash, removed from the store because this request shows it. */
export function takeFlash(exchange: Exchange): Awaitable<Flash | null> {
  return andThen(peekFlash(exchange), (flash) => {
    if (!flash) return null;
    // No cache may show it again, or to someone else.
    exchange.setHeader('Cache-Control', 'private, no-store');
    return exchange.root === exchange.state
      ? andThen(exchange.runtime.flashStore.remove(flash, exchange), () => flash)
      : flash;
  });
}

/** Stores the page's flash attributes for the request that follows the redirect, unless that goes to another site. */
export async function keepFlash(exchange: Exchange, location: string, hosts: readonly string[] = []): Promise<void> {
  const attributes = exchange.page?.flash;
  if (!attributes || Object.keys(attributes).length === 0 || exchange.included) return;
  const destination = resolveAsBrowser(location, exchange.root.location);
  const ownHost = tryParseUrl(exchange.port.origin)?.hostname ?? '';
  if (!isLocalUrl(location) && !isOnHost(destination, [ownHost, ...hosts])) return;

  const { flashStore, settings } = exchange.runtime;
  const target = flashTarget(destination.pathname, destination.search);
  const earlier = (await flashStore.load(exchange)).map((flash) => flash.expiresAt + 1);
  const expiresAt = Math.max(Date.now() + settings.flashTtlSeconds * 1000, ...earlier);
  const id = randomBytes(6).toString('base64url');
  await flashStore.save({ id, ...target, expiresAt, attributes: toJson(attributes) }, exchange);
}

async function findFlash(exchange: Exchange, loading: Awaitable<readonly Flash[]>): Promise<Flash | null> {
  const now = Date.now();
  const live: Flash[] = [];
  for (const flash of [...(await loading)]) {
    if (flash.expiresAt > now) live.push(flash);
    else await exchange.runtime.flashStore.remove(flash, exchange);
  }
  const { requestUri, query } = exchange.location;
  return (exchange.state.flash = matchFlash(live, flashTarget(requestUri, query)) ?? null);
}

/** The attributes as every store gives them back. What JSON would silently empty is refused. */
function toJson(attributes: Model): Model {
  const refuseLossy = (key: string, value: unknown): unknown => {
    if (!isMap(value) && !isSet(value) && !isPromise(value) && typeof value !== 'function') return value;
    throw new TypeError(`"${key}" is ${describeValue(value)}`);
  };
  try {
    return JSON.parse(JSON.stringify(attributes, refuseLossy)) as Model;
  } catch (cause) {
    const message = `Flash attributes must be JSON values: ${messageOf(cause)}. Convert the value first.`;
    throw new ViewResolutionError('INVALID_FLASH', message, { cause });
  }
}
