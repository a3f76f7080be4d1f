import type { Exchange } from './exchange.js';

const VARY = 'HX-Request, HX-Boosted, HX-History-Restore-Request, HX-Request-Type';

/**
 * Whether htmx will put the answer into a part of its page. Asking makes the response vary by the headers read.
 *
 * htmx 2 and 4 both send `HX-Request`, and mark boosted and history requests, which replace the whole page.
 * htmx 4 also says `HX-Request-Type: full` when it targets the body or picks from the page with `hx-select`.
 */
export function sendsPartial(exchange: Exchange): boolean {
  if (!exchange.runtime.settings.htmx || exchange.included) return false;
  exchange.setHeader('Vary', VARY);
  const { headers } = exchange.port;
  return (
    headers['hx-request'] === 'true' &&
    headers['hx-boosted'] !== 'true' &&
    headers['hx-history-restore-request'] !== 'true' &&
    headers['hx-request-type'] !== 'full'
  );
}
