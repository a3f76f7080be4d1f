import { STATUS_CODES } from 'node:http';
import { resolveTarget } from '../views/dispatch-target.js';
import { InternalResourceView } from '../views/internal-resource-view.js';
import { StatusError } from '../base/view-resolution-error.js';
import { HTML } from '../base/charset.js';
import type { Exchange } from '../request/exchange.js';
import { sendsPartial } from '../request/htmx.js';
import { preferredIndex } from '../request/accept.js';
import type { Page } from '../request/page.js';
import type { View } from '../contracts/view.js';

/** What the template of an error page is given. */
export interface ErrorPageModel {
  /** Such as 404. */
  readonly status: number;
  /** The status's name, such as `Not Found`. */
  readonly error: string;
  /** The exception's message below status 500. From 500 on it repeats `error`, so that no detail leaks. */
  readonly message: string;
  /** The path that the visitor asked for, without the query. */
  readonly path: string;
}

/**
 * Makes htmx replace the whole body. htmx 4 swaps error responses too, and would put the error page into the target
 * element.
 */
const WHOLE_PAGE = { 'HX-Retarget': 'body', 'HX-Reswap': 'innerHTML' };

/** Whether a failed request can still be answered with a page, and its client prefers one. */
export function wantsErrorPage(exchange: Exchange): boolean {
  if (exchange.included || exchange.port.headersSent) return false;
  exchange.setHeader('Vary', 'Accept');
  return preferredIndex(exchange.port.headers.accept, ['application/json', HTML]) === 1;
}

/** The headers that make an error page replace the whole page, if the request is for a part of it. */
export function wholePageHeaders(exchange: Exchange): Readonly<Record<string, string>> | undefined {
  return sendsPartial(exchange) ? WHOLE_PAGE : undefined;
}

/** The page for a failed request, if the client prefers HTML and the chain has one. */
export async function findErrorPage(exchange: Exchange, status: number, message?: string): Promise<Page | undefined> {
  if (!wantsErrorPage(exchange)) return undefined;

  const error = STATUS_CODES[status] ?? 'Error';
  const model = {
    status,
    error,
    message: (status < 500 && message) || error,
    path: exchange.root.location.requestUri,
  } satisfies ErrorPageModel;
  for (const name of [`error/${status}`, `error/${Math.floor(status / 100)}xx`, 'error']) {
    const view = await find(name, exchange);
    if (!view) continue;
    const headers = wholePageHeaders(exchange);
    const source = { origin: 'an error page' };
    return { view, viewName: name, model, status, headers, source, takesFlash: false, isErrorPage: true };
  }
  return undefined;
}

async function find(name: string, exchange: Exchange): Promise<View | null> {
  const { webRoot } = exchange.runtime;
  let view: View | null;
  try {
    view = await exchange.state.chain.find(name, exchange);
  } catch (error) {
    if (error instanceof StatusError) return null; // Not acceptable to this client.
    throw error;
  }
  // An InternalResourceViewResolver takes any name, and a route would answer with a status of its own.
  const isMissing = view instanceof InternalResourceView && !webRoot?.find(resolveTarget(view.getUrl(), '/').path);
  return isMissing ? null : view;
}
