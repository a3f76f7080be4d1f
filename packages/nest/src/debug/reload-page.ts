import { Readable } from 'node:stream';
import {
  andThen,
  isWholeDocument,
  renderPage,
  RenderTrace,
  withReloadTag,
  type Awaitable,
  type Body,
  type Exchange,
  type Page,
} from '#core';

/** `renderPage` under `debug`: a whole HTML document also gets the live reload script. */
export function renderWithReload(page: Page, exchange: Exchange): Awaitable<Body | undefined> {
  // The debug page lists the model's keys even if no template is found.
  (exchange.root.trace ??= new RenderTrace()).noteModel(page.viewModel, page.model);
  return andThen(renderPage(page, exchange), (body) => {
    if (body === undefined || body instanceof Readable || !isShownAsPage(exchange) || !isWholeDocument(body))
      return body;
    const document = addReloadScript(body, exchange, 'names');
    const { port } = exchange;
    if (port.getHeader('content-length') !== undefined) port.setHeader('Content-Length', Buffer.byteLength(document));
    return document;
  });
}

/**
 * Makes a document reload when a file that the request used changes.
 *
 * @param folders What else to watch in the template folders: which files there are, or also what is in them.
 */
export function addReloadScript(
  document: string | Uint8Array,
  { runtime, root, port }: Exchange,
  folders: 'names' | 'contents',
): string | Uint8Array {
  if (!runtime.liveReload) return document;
  const watched = runtime.templateSources().map(({ root: path, suffix }) => ({ kind: folders, path, suffix }));
  return withReloadTag(document, {
    page: runtime.liveReload.register(root.trace?.files ?? [], watched),
    contextPath: root.location.contextPath,
    method: root.port.method,
    policy: String(port.getHeader('content-security-policy') ?? ''),
  });
}

/** Whether a browser shows the response as a page. An included part or a download must not get the script. */
function isShownAsPage({ included, output, port }: Exchange): boolean {
  const header = (name: string): string => String(port.getHeader(name) ?? '');
  if (included || output.relayed || port.headersSent || /^attachment/i.test(header('content-disposition')))
    return false;
  return /^text\/html/i.test(header('content-type'));
}
