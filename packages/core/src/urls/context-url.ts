import { is } from '../base/rules.js';
import { toValidUrl } from './percent-encode.js';
import type { RequestLocation } from './request-location.js';
import { splitUrl } from './url-parts.js';

/** What a context path may be. Put before a path, it never makes a URL that names a host. */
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

/** Puts the context path before `url` if the `template` that it was made from starts with a single slash. */
export function withContextPath(url: string, template: string, location: RequestLocation): string {
  if (!template.startsWith('/') || template.startsWith('//')) return url;
  // The context path may come from the request, through a parameter in the mount path or the global prefix.
  return location.contextPathFor(splitUrl(url).path).replaceAll('\\', '%5C') + url;
}
