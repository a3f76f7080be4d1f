import { ViewResolutionError } from '../errors/view-resolution-error.js';
import type { Exchange } from '../exchange/exchange.js';
import { finishResponse } from '../exchange/finish-response.js';
import type { Body } from '../exchange/view-exchange.js';
import { defaultViewName } from '../resolver/view-name.js';
import { roleOf, type View } from '../view/view.js';
import { modelFor, settlePage } from './page-model.js';
import type { Page } from './page.js';

/**
 * Resolves and renders a page. Sets the status and headers, and gives the body for the platform to send.
 * When it fails, it leaves the headers as it found them.
 */
export async function renderPage(unsettled: Page, exchange: Exchange): Promise<Body | undefined> {
  const { chain, observers } = exchange.runtime;
  try {
    // First, so that no rejection in the model goes unhandled when the view turns out to be missing.
    const page = (exchange.page = await settlePage(unsettled));
    const reference = page.view ?? defaultViewName(exchange.location.path);
    let view: View | null;
    if (typeof reference === 'string') {
      view = await chain.find(reference, exchange);
      if (!view) throw chain.notFound(reference, page.source, exchange);
    } else {
      view = reference;
    }

    exchange.setStatus(page.status ?? page.handlerStatus ?? 200);
    for (const name in page.headers) exchange.setHeader(name, page.headers[name] as string);
    exchange.output.defaultContentType = view.contentType;
    const model = (exchange.pageModel = await modelFor(roleOf(view), page, exchange));
    await view.render(model, exchange);
    checkSent(view, page, exchange);

    const body = await finishResponse(exchange);
    for (const observe of observers) observe(exchange, view, typeof reference === 'string' ? reference : page.viewName);
    return body;
  } catch (error) {
    exchange.rollBack();
    throw error;
  }
}

function checkSent(view: View, page: Page, { output, port }: Exchange): void {
  if (output.body !== undefined || port.headersSent) return;
  // A status and headers are a whole answer where no body is expected, but never a blank 200.
  const { status } = port;
  if (status === 204 || status === 205 || (status >= 300 && status < 400)) return;
  throw new ViewResolutionError(
    'NOTHING_SENT',
    `The view ${view.constructor?.name} (${page.source.origin}) finished without calling exchange.send(). ` +
      'If it sends from a callback, return a promise that settles after that.',
  );
}
