import { quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { toValidUrl } from '../urls/percent-encode.js';
import { MAX_URL_LENGTH } from '../urls/url-length.js';
import { dotsOf, splitUrl } from '../urls/url-parts.js';

/** An encoded path within the application, without dot segments, and its own query. */
export interface DispatchTarget {
  /** Starts with a slash, and has no global prefix. */
  readonly path: string;
  /** Without its `?`; `''` if there is none. */
  readonly query: string;
}

/** Resolves the URL of a forward or an include against the path of the request that it starts from. */
export function resolveTarget(url: string, currentPath: string): DispatchTarget {
  if (url.length > MAX_URL_LENGTH) throw invalid(url, 'it is longer than 16 KiB');
  const { path, query = '' } = splitUrl(toValidUrl(url));
  if (path === '') throw invalid(url, 'it has no path');
  if (/^[a-z][a-z\d+.-]*:\/\//i.test(path)) throw invalid(url, 'it names another server. Use a redirect');

  const whole = path.startsWith('/') ? path : currentPath.slice(0, currentPath.lastIndexOf('/') + 1) + path;
  const segments: string[] = [];
  for (const segment of whole.split('/')) {
    const dots = dotsOf(segment);
    if (dots === 2 && segments.pop() === undefined) throw invalid(url, 'it leads out of the application');
    if (dots === 0 && segment !== '') segments.push(segment);
  }
  if (whole.endsWith('/') && segments.length > 0) segments.push('');
  return { path: `/${segments.join('/')}`, query };
}

function invalid(url: string, reason: string): ViewResolutionError {
  return new ViewResolutionError('INVALID_DISPATCH', `Cannot forward to or include ${quote(url)}: ${reason}.`);
}
