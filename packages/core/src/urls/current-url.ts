import { toValidUrl } from './percent-encode.js';
import type { RequestLocation } from './request-location.js';
import { appendQuery, parameterNameOf } from './url-parts.js';

/**
 * The URL in the client's address bar, without its scheme and host. Parameters keep their order and their spelling.
 *
 * @param replacements For each decoded name, the encoded `name=value` pairs that take the place of that parameter.
 */
export function currentUrl(
  { requestUri, requestQuery }: RequestLocation,
  replacements: ReadonlyMap<string, readonly string[]>,
): string {
  const unplaced = new Map(replacements);
  const pairs = requestQuery.split('&').flatMap((pair) => {
    const name = parameterNameOf(pair);
    if (!replacements.has(name)) return pair ? toValidUrl(pair) : [];
    const replacement = unplaced.get(name) ?? [];
    unplaced.delete(name);
    return replacement;
  });
  return appendQuery(toLocalPath(requestUri), [...pairs, ...[...unplaced.values()].flat()].join('&'));
}

/** A browser takes `//elsewhere` for another host. It takes `/.//elsewhere` for that same path on this host. */
function toLocalPath(requestUri: string): string {
  const path = toValidUrl(requestUri.startsWith('/') ? requestUri : `/${requestUri}`);
  return path.startsWith('//') ? `/.${path}` : path;
}
