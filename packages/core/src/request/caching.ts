import type { OutgoingHttpHeaders } from 'node:http';
import type { HeaderValue } from '../contracts/view-exchange.js';
import { isPersonal, restrictionsOf, stricterCacheControl } from './cache-control.js';
import type { Exchange } from './exchange.js';

/** Headers with the syntax of `Cache-Control`. A CDN that finds one of them ignores `Cache-Control` itself. */
const CDN_HEADERS = [
  'cdn-cache-control',
  'surrogate-control',
  'akamai-cache-control',
  'cloudflare-cdn-cache-control',
  'netlify-cdn-cache-control',
  'vercel-cdn-cache-control',
];

/** nginx obeys this lifetime even where `Cache-Control` says `private`. */
const NGINX_HEADER = 'x-accel-expires';

const CACHING_HEADERS = ['cache-control', ...CDN_HEADERS, NGINX_HEADER];

/** The headers with which one response, or one part of it, tells caches what they may do. */
export type Caching = Readonly<Record<string, string | undefined>>;

/** The caching headers that the response has so far. */
export function cachingOf({ port }: Exchange): Caching {
  return read((name) => port.getHeader(name));
}

/** The caching headers in the answer of a forward's or an include's target. */
export function cachingIn(headers: OutgoingHttpHeaders): Caching {
  return read((name) => headers[name]);
}

/** Whether the response has a `Cache-Control` that tells shared caches to keep it. */
export function invitesSharedCaches({ port }: Exchange): boolean {
  const cacheControl = port.getHeader('cache-control')?.toString();
  return cacheControl !== undefined && /public|max-?age=[1-9]/i.test(cacheControl) && !isPersonal(cacheControl);
}

/** Forbids every cache to store the response, whatever its headers have allowed. */
export function keepFromCaches(exchange: Exchange): void {
  exchange.replaceHeader('Cache-Control', 'private, no-store');
  for (const name of [...CDN_HEADERS, NGINX_HEADER]) {
    if (exchange.port.getHeader(name) !== undefined) exchange.replaceHeader(name, undefined);
  }
}

/** Makes the response no more cacheable than `part` allows. It never becomes more cacheable than it is. */
export function limitCaching(exchange: Exchange, part: Caching): void {
  const whole = cachingOf(exchange);
  for (const name of ['cache-control', ...CDN_HEADERS]) {
    if (whole[name] === undefined && part[name] === undefined) continue;
    const limit = part[name] ?? part['cache-control'];
    if (limit === undefined) continue;
    const own = whole[name] ?? whole['cache-control'];
    const value = own === undefined ? restrictionsOf(limit) : stricterCacheControl(own, limit);
    if (value === own && whole[name] === undefined) continue;
    // Not every CDN knows `private`.
    exchange.replaceHeader(name, name !== 'cache-control' && isPersonal(value) ? 'no-store' : value || undefined);
  }
  const nginx = nginxLifetime(whole[NGINX_HEADER], part);
  if (nginx !== whole[NGINX_HEADER]) exchange.replaceHeader(NGINX_HEADER, nginx);
}

function nginxLifetime(own: string | undefined, part: Caching): string | undefined {
  const limit = part[NGINX_HEADER];
  if (own === '0' || limit === '0') return '0';
  // Without X-Accel-Expires nginx obeys Cache-Control, which has been limited already.
  if (limit === undefined) return part['cache-control'] === undefined ? own : undefined;
  return Number(limit) < Number(own) ? limit : own;
}

function read(get: (name: string) => HeaderValue | undefined): Caching {
  return Object.fromEntries(CACHING_HEADERS.map((name) => [name, get(name)?.toString()]));
}
