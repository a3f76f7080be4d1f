import {
  bytesOf,
  decodeBody,
  Exchange,
  MemoryPort,
  ModelAndView,
  renderPage,
  RequestState,
  createRuntime,
  type View,
} from '#core';

/** The request that the view should see. */
export interface RenderViewRequest {
  /** @default 'GET' */
  readonly method?: string;
  /** The path within the application, and the query. @default '/' */
  readonly url?: string;
  /** Their names may have any letter case. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The route's parameters, decoded. */
  readonly pathVariables?: Readonly<Record<string, string>>;
  /** @default '' */
  readonly contextPath?: string;
  /** @default 'en' */
  readonly locale?: string;
}

/** The response that a client would get. */
export interface RenderedView {
  /** 200 unless the view has set another. */
  readonly status: number;
  /** With lower-case names. */
  readonly headers: Readonly<Record<string, string | string[]>>;
  /** The bytes as they would be sent. */
  readonly body: Buffer;
  /** The body, decoded by the charset of its content type. */
  readonly text: string;
}

/**
 * Renders a view without an application, and gives the response that a client would get. Rejects if the view fails.
 *
 * @example
 * const { text, headers } = await renderView(new CsvView(), { books });
 */
export async function renderView(
  view: View,
  model: object = {},
  request: RenderViewRequest = {},
): Promise<RenderedView> {
  const { method = 'GET', url = '/', pathVariables: params, contextPath, locale } = request;
  const runtime = createRuntime(
    { contextPath },
    {
      get(token) {
        const name = typeof token === 'function' ? token.name : String(token);
        throw new Error(`renderView has no application to give ${name}. Pass it to the view, or use recordViews.`);
      },
      globalPrefix: { path: '', excludes: () => false },
      log: console,
    },
  );
  const requestHeaders = Object.entries(request.headers ?? {}).map(
    ([name, value]) => [name.toLowerCase(), value] as const,
  );
  const port = new MemoryPort({ method, url, params, headers: Object.fromEntries(requestHeaders) });
  const page = { ...new ModelAndView(view, model), source: { origin: 'given to renderView' } };
  const body = await bytesOf(await renderPage(page, new Exchange(new RequestState(runtime, port), locale)));

  const headers: Record<string, string | string[]> = {};
  for (const [name, value] of port.responseHeaders)
    headers[name] = typeof value === 'object' ? [...value] : String(value);
  return { status: port.status, headers, body, text: decodeBody(body, headers['content-type']?.toString()) };
}
