import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { quote } from '../errors/describe.js';
import { ViewResolutionError } from '../errors/view-resolution-error.js';
import { decodeBody } from '../charset/charset.js';
import { Exchange } from '../exchange/exchange.js';
import { RequestState } from '../exchange/request-state.js';
import { MemoryPort } from '../exchange/memory-port.js';
import type { Body } from '../view/view-exchange.js';
import { canonicalLocale } from '../locale/locale.js';
import type { ModelAndView } from '../view/model-and-view.js';
import { checkOptions, type Rules } from '../options/check-options.js';
import { renderPage } from './render-page.js';
import { LOCALE_RULE } from '../runtime/settings.js';
import type { ViewRuntime } from '../runtime/view-runtime.js';

export interface RenderToStringOptions {
  /** A BCP 47 tag. @default the module's `defaultLocale` */
  readonly locale?: string;
}

const RULES: Rules<RenderToStringOptions> = { locale: LOCALE_RULE };

/** Renders a view outside any request, so without `sharedModel` and flash. */
export async function renderToString(
  runtime: ViewRuntime,
  { view, model }: ModelAndView,
  options: RenderToStringOptions = {},
): Promise<string> {
  checkOptions('renderToString', options, RULES);
  const port = new MemoryPort();
  const exchange = new Exchange(new RequestState(runtime, port), canonicalLocale(options.locale));
  const source = { origin: 'given to renderToString' };
  const body = await renderPage({ view: view ?? '', model, source, takesFlash: false }, exchange);
  const location = port.getHeader('location');
  if (location !== undefined) {
    const message = `renderToString was given a redirect to ${quote(String(location))}. Only a request can follow it.`;
    throw new ViewResolutionError('REQUEST_REQUIRED', message);
  }
  return typeof body === 'string' ? body : decodeBody(await bytesOf(body), port.getHeader('content-type')?.toString());
}

export async function bytesOf(body: Body | undefined): Promise<Buffer> {
  return body instanceof Readable ? buffer(body) : Buffer.from(body ?? '');
}
