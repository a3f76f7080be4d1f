import type { RequestLocation } from './request-location.js';
import { splitUrl } from './url-parts.js';

/** Puts the context path before `url` if the `template` that it was made from starts with a single slash. */
export function withContextPath(url: string, template: string, location: RequestLocation): string {
  if (!template.startsWith('/') || template.startsWith('//')) return url;
  // The context path may come from the request, through a parameter in the mount path or the global prefix.
  return location.contextPathFor(splitUrl(url).path).replaceAll('\\', '%5C') + url;
}
