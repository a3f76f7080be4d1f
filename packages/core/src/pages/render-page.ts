import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { Exchange } from '../request/exchange.js';
import { finishResponse } from '../request/finish-response.js';
import { renderAsDownload } from './download.js';
import { markRefused } from './form-response.js';
import type { Body } from '../contracts/view-exchange.js';
import { andThen, isPending, type Awaitable } from '../base/awaitable.js';
import { markModelHandled } from '../base/model.js';
import { defaultViewName } from '../runtime/view-name.js';
import { roleOf, type View } from '../contracts/view.js';
import { modelFor, settlePage } from './page-model.js';
import type { Page } from '../request/page.js';

/**
 * Resolves and renders a page. Sets the status and headers, and gives the body for the platform to send.
 * When it fails, by throwing or by rejecting, it leaves the headers as it found them.
 */
export function renderPage(unsettled: Page, exchange: Exchange): Awaitable<Body | undefined> {
  const fail = (error: unknown): never => {
    exchange.rollBack();
    throw error;
  };
  try {
    markModelHandled(exchange.attributes, 1);
    // The model comes first, so that no rejection in it goes unhandled when the view turns out to be missing.
    const body = andThen(settlePage(unsettled, exchange.port), (page) => resolveAndRender(page, exchange));
    return isPending(body) ? body.catch(fail) : body;
  } catch (error) {
    return fail(error);
  }
}

function resolveAndRender(page: Page, exchange: Exchange): Awaitable<Body | undefined> {
  const { chain } = exchange.state;
  const reference = page.view ?? defaultViewName(exchange.location.path);
  exchange.page = page;
  if (typeof reference !== 'string') return render(reference, page.viewName, page, exchange);
  return andThen(chain.find(reference, exchange), (view) => {
    if (!view) throw chain.notFound(reference, page.source, exchange);
    return render(view, reference, page, exchange);
  });
}

function render(view: View, viewName: string | undefined, page: Page, exchange: Exchange): Awaitable<Body | undefined> {
  exchange.setStatus(page.status ?? page.handlerStatus ?? 200);
  for (const name in page.headers) exchange.setHeader(name, page.headers[name] as string);
  exchange.output.defaultContentType = view.contentType;
  const rendering = andThen(modelFor(roleOf(view), page, exchange), (model) => {
    exchange.pageModel = model;
    if (page.download === undefined) return view.render(model, exchange);
    return renderAsDownload(view, model, page.download, exchange);
  });
  return andThen(rendering, () => {
    checkSent(view, page, exchange);
    if (exchange.root.refusedForm) markRefused(exchange);
    for (const observe of exchange.runtime.observers) observe(exchange, view, viewName);
    return finishResponse(exchange);
  });
}

function checkSent(view: View, page: Page, { output, port }: Exchange): void {
  if (output.body !== undefined || port.headersSent) return;
  // A view may send no body under a status that expects none, such as a redirect. A blank 200 is an error.
  const { status } = port;
  if (status === 204 || status === 205 || (status >= 300 && status < 400)) return;
  throw new ViewResolutionError(
    'NOTHING_SENT',
    `The view ${view.constructor?.name} (${page.source.origin}) finished without calling exchange.send(). ` +
      'If it sends from a callback, return a promise that settles after that.',
  );
}
