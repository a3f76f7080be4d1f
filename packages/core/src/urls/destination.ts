import { is } from '../base/rules.js';
import type { RequestLocation } from './request-location.js';

// A local URL names no scheme or host, so it keeps the origin of any base. With two bases, none can match by chance.
const BASES = ['http://one.invalid/', 'https://two.invalid/'];

/** Whether `url` keeps a browser on the origin of the page that it is on. */
export function isLocalUrl(url: string): boolean {
  return /^\/[\w-]/.test(url) || foreignDestinations(url)?.length === 0;
}

/**
 * The other sites that `url` can lead a browser to: none if the URL is local, `undefined` if it cannot be
 * parsed. A URL such as `https:example.org` is read one way on an HTTP page and another on an HTTPS page.
 */
export function foreignDestinations(url: string): URL[] | undefined {
  const destinations: URL[] = [];
  for (const base of BASES) {
    const destination = tryParseUrl(url, base);
    if (!destination) return undefined;
    if (`${destination.origin}/` !== base) destinations.push(destination);
  }
  return destinations;
}

/** Resolves a `Location` header against the request's URL. A local one gets the origin `http://local.invalid`. */
export function resolveAsBrowser(location: string, { requestUri, requestQuery }: RequestLocation): URL {
  return new URL(location, `http://local.invalid/${requestUri.slice(1)}${requestQuery && `?${requestQuery}`}`);
}

/** The URL as a browser parses it; `undefined` if it is invalid. */
export function tryParseUrl(url: string, base?: string): URL | undefined {
  try {
    return new URL(url, base);
  } catch {
    return undefined;
  }
}

/** Whether `destination` is on one of `hosts`. An entry with a port matches only that port. */
export function isOnHost(destination: URL, hosts: readonly string[]): boolean {
  if (destination.protocol !== 'http:' && destination.protocol !== 'https:') return false;
  return hosts.some((host) => {
    const known = tryParseUrl(`${destination.protocol}//${host}`);
    return /:\d+$/.test(host) ? known?.host === destination.host : known?.hostname === destination.hostname;
  });
}

function isHostName(value: unknown): boolean {
  return typeof value === 'string' && !/[/\\?#@*\s]/.test(value) && tryParseUrl(`http://${value}`) !== undefined;
}

/** The rule for an option that lists hosts. */
export const HOSTS_RULE = is.arrayOf(is.rule('a host such as "example.org" or "example.org:8443"', isHostName));
