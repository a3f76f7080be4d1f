import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { Exchange } from '../request/exchange.js';
import { sendsPartial } from '../request/htmx.js';
import { isLocalUrl, resolveAsBrowser } from '../urls/destination.js';

/** The status that the handler asked for, if it is one that can have a `Location`. */
export function requestedRedirectStatus({ page }: Exchange): number | undefined {
  if (page?.status !== undefined) return page.status;
  // @HttpCode(200) or (422) on a form's handler is meant for its page, and would stop the browser from following.
  const status = page?.handlerStatus ?? 0;
  return status === 201 || status === 202 || (status >= 300 && status < 400) ? status : undefined;
}

/**
 * 302 after GET, HEAD and POST, and otherwise 303. After a 302, clients would repeat a DELETE or a PUT at the new URL.
 */
export function defaultRedirectStatus({ root }: Exchange): number {
  return ['GET', 'HEAD', 'POST'].includes(root.port.method) ? 302 : 303;
}

/** Makes the response a redirect to `location`, which has been checked. htmx gets it as `HX-Redirect`. */
export function writeRedirect(exchange: Exchange, location: string, status: number): void {
  if (exchange.port.headersSent) {
    throw new ViewResolutionError('ALREADY_SENT', 'Cannot redirect: the headers have been sent. Redirect first.');
  }
  if (sendsPartial(exchange)) {
    // The browser would follow a 3xx before htmx saw it, and htmx would swap the whole next page into an element.
    exchange.setStatus(200);
    exchange.setHeader('HX-Redirect', fromAnyPage(location, exchange));
  } else {
    exchange.setStatus(status);
    exchange.setHeader('Location', location);
  }
  exchange.output.defaultContentType = undefined;
  exchange.send('');
}

/** htmx resolves a relative URL against the page that is showing, where a browser uses the request's URL. */
function fromAnyPage(location: string, exchange: Exchange): string {
  if (location.startsWith('/') || !isLocalUrl(location)) return location;
  const { pathname, search, hash } = resolveAsBrowser(location, exchange.root.location);
  return (pathname.startsWith('//') ? '/.' : '') + pathname + search + hash;
}
