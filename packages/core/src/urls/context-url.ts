import { is } from '../base/rules.js';
import { toValidUrl } from './percent-encode.js';
import type { RequestLocation } from './request-location.js';
import { splitUrl } from './url-parts.js';

/** Checks a context path. It refuses `//host` and backslashes, which would turn every link into one to another site. */
export const CONTEXT_PATH_RULE = is.rule(
  'empty or a path such as "/shop"',
  (value) => typeof value === 'string' && /^(?:\/(?!\/)[^?#\\]*)?$/.test(value),
);

/** A path that has passed {@link CONTEXT_PATH_RULE}, encoded and without trailing slashes. */
export function toContextPath(path: string): string {
  let end = path.length;
  while (path[end - 1] === '/') end--;
  return toValidUrl(path.slice(0, end));
}

/** Puts the context path before `url` if `template`, the URL before it was filled, starts with a single slash. */
export function withContextPath(url: string, template: string, location: RequestLocation): string {
  if (!template.startsWith('/') || template.startsWith('//')) return url;
  // A client can put a backslash in a parameter of the mount path or global prefix, and browsers read it as a slash.
  return location.contextPathFor(splitUrl(url).path).replaceAll('\\', '%5C') + url;
}
