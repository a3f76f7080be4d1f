import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { decodeBody } from '../base/charset.js';
import { Exchange } from '../request/exchange.js';
import { RequestState } from '../request/request-state.js';
import { MemoryPort } from '../request/memory-port.js';
import type { Body } from '../contracts/view-exchange.js';
import { canonicalLocale } from '../base/locale.js';
import { FRAGMENT_RULE, type ModelAndView } from '../contracts/model-and-view.js';
import { checkOptions, type Rules } from '../base/check-options.js';
import { is } from '../base/rules.js';
import { renderPage } from './render-page.js';
import { LOCALE_RULE } from '../runtime/settings.js';
import type { ViewRuntime } from '../runtime/view-runtime.js';

/** The options of `ViewRenderer.renderToString`. */
export interface RenderToStringOptions {
  /** A BCP 47 tag. @default that of `request`, else the module's `defaultLocale` */
  readonly locale?: string;
  /** The request whose locale, attributes, `sharedModel` and helpers the view gets. @default none */
  readonly request?: object;
  /** Renders only these blocks of the page, in this order. @default the whole page */
  readonly fragment?: string | readonly string[];
}

const RULES: Rules<RenderToStringOptions> = { locale: LOCALE_RULE, request: is.object, fragment: FRAGMENT_RULE };

/** Renders a view as text. It takes no flash, and what it does to a response stays in memory. */
export async function renderToString(
  runtime: ViewRuntime,
  { view, model }: ModelAndView,
  options: RenderToStringOptions = {},
  stateOf: (request: object) => RequestState,
): Promise<string> {
  checkOptions('renderToString', options, RULES);
  const state = options.request
    ? detachedCopyOf(stateOf(options.request))
    : new RequestState(runtime, new MemoryPort());
  const { port } = state;
  const exchange = new Exchange(state, canonicalLocale(options.locale));
  const source = { origin: 'given to renderToString' };
  const body = await renderPage(
    { view: view ?? '', model, fragment: options.fragment, source, takesFlash: false },
    exchange,
  );
  const location = port.getHeader('location');
  if (location !== undefined) {
    const message = `renderToString was given a redirect to ${quote(String(location))}. Only a request can follow it.`;
    throw new ViewResolutionError('REQUEST_REQUIRED', message);
  }
  return typeof body === 'string' ? body : decodeBody(await bytesOf(body), port.getHeader('content-type')?.toString());
}

/** Reads a real request, but cannot change its response. After a forward, links still follow the client's request. */
function detachedCopyOf(real: RequestState): RequestState {
  const copy = new RequestState(real.runtime, MemoryPort.beside(real.port));
  const root = real.root === real ? copy : detachedCopyOf(real.root);
  return Object.assign(copy, { root, featureChain: real.featureChain });
}

/** A whole body, whether it is text, bytes or a stream. */
export async function bytesOf(body: Body | undefined): Promise<Buffer> {
  return body instanceof Readable ? buffer(body) : Buffer.from(body ?? '');
}
