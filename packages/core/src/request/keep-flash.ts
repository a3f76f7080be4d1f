import { randomBytes } from 'node:crypto';
import { quote } from '../base/describe.js';
import type { Exchange } from './exchange.js';
import { isLocalUrl, isOnHost, resolveAsBrowser, tryParseUrl } from '../urls/destination.js';
import { toFlashAttributes } from './flash-attributes.js';
import { flashTarget } from './flash-target.js';

/**
 * Stores a redirect's flash for the request that follows it, unless that goes to another site. In rising precedence
 * it holds the flash that this request took (with `followRedirects`), what `addFlash` was given, and the result's own.
 */
export async function keepFlash(exchange: Exchange, location: string, hosts: readonly string[] = []): Promise<void> {
  const { root, runtime, page } = exchange;
  const { flashStore, settings } = runtime;
  const followed = settings.flash?.followRedirects ? root.flash : undefined;
  if (exchange.included || !(page?.flash || root.addedFlash || followed)) return;
  const fresh = { ...root.addedFlash?.attributes, ...toFlashAttributes(page?.flash ?? {}) };
  const attributes = { ...followed?.attributes, ...fresh };
  if (Object.keys(attributes).length === 0) return;
  if (root.addedFlash) root.addedFlash.taken = true;

  const destination = resolveAsBrowser(location, root.location);
  const ownHost = tryParseUrl(exchange.port.origin)?.hostname ?? '';
  if (!isLocalUrl(location) && !isOnHost(destination, [ownHost, ...hosts])) {
    return runtime.warnOnce(
      `A flash was dropped, since its redirect leads to another host, ${quote(destination.host)}. ` +
        'If that host is this application\'s, name it in the redirect\'s "hosts" or the resolver\'s "redirectHosts".',
      'flash for another host',
    );
  }

  const expiresAt = followed && Object.keys(fresh).length === 0 ? followed.expiresAt : await newExpiry(exchange);
  const id = randomBytes(6).toString('base64url');
  const target = flashTarget(destination.pathname, destination.search);
  await flashStore.save({ id, ...target, expiresAt, attributes }, exchange);
  // A cache that kept this redirect would hand its flash cookie to the next visitor.
  exchange.state.isPersonal = true;
}

/** An expiry later than that of every pending flash, since flashes are ordered by their expiry. */
async function newExpiry(exchange: Exchange): Promise<number> {
  const { flashStore, settings } = exchange.runtime;
  const earlier = (await flashStore.load(exchange)).map((flash) => flash.expiresAt + 1);
  return Math.max(Date.now() + settings.flashTtlSeconds * 1000, ...earlier);
}
