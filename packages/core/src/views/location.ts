import { quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { foreignDestinations, isLocalUrl, isOnHost, tryParseUrl } from '../urls/destination.js';
import { toValidUrl } from '../urls/percent-encode.js';
import { checkUrlLength, MAX_URL_LENGTH } from '../urls/url-length.js';

const SCRIPT_SCHEMES = ['javascript:', 'data:', 'vbscript:'];

/** The `Location` header for `url`. Throws unless a browser may be sent there. */
export function toLocation(url: string, allowedHosts: readonly string[] | undefined): string {
  if (typeof url !== 'string' || url.trim() === '') throw invalid('A redirect needs a URL, as in "redirect:/books".');
  checkUrlLength(url);
  const location = toValidUrl(url);
  checkUrlLength(location);
  // Check the URL before escaping too. Escaping makes "/\host" harmless, but only an attacker would write it.
  for (const spelling of new Set([url, location])) {
    if (isLocalUrl(spelling)) continue;
    const destinations = foreignDestinations(spelling);
    if (!destinations) throw invalid(`The redirect target ${quote(url)} is not a URL.`);
    for (const destination of destinations) checkDestination(destination, url, allowedHosts);
  }
  return location;
}

/** Returns `untrusted` without its scheme and host, or `undefined` if it would take a browser away from `origin`. */
export function toLocalUrl(untrusted: unknown, origin?: string): string | undefined {
  if (typeof untrusted !== 'string' || untrusted.trim() === '' || untrusted.length > MAX_URL_LENGTH) return undefined;
  const whole = origin === undefined ? undefined : tryParseUrl(untrusted);
  const isOwn = whole && whole.protocol !== 'blob:' && whole.origin === tryParseUrl(origin ?? '')?.origin;
  const url = isOwn ? whole.pathname + whole.search + whole.hash : untrusted;
  const location = toValidUrl(url);
  return location.length <= MAX_URL_LENGTH && isLocalUrl(url) && isLocalUrl(location) ? url : undefined;
}

function checkDestination(destination: URL, url: string, allowedHosts: readonly string[] | undefined): void {
  if (SCRIPT_SCHEMES.includes(destination.protocol)) {
    throw new ViewResolutionError('REDIRECT_NOT_ALLOWED', `A redirect to a ${destination.protocol} URL is refused.`);
  }
  if (allowedHosts && !isOnHost(destination, allowedHosts)) {
    throw new ViewResolutionError(
      'REDIRECT_NOT_ALLOWED',
      `The redirect to ${quote(url)} leads to ${quote(destination.host || destination.protocol)}, which is not in ` +
        'allowedRedirectHosts. Add the host, or use RedirectView.local() for a URL that comes from the client.',
    );
  }
}

function invalid(message: string): ViewResolutionError {
  return new ViewResolutionError('INVALID_REDIRECT', message);
}
