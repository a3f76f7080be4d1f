import { StatusError, ViewResolutionError } from '../base/view-resolution-error.js';
import { requireExchange, type Exchange } from '../request/exchange.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { printable } from '../base/describe.js';
import type { DispatchTarget } from './dispatch-target.js';
import { forwardToFile, includeFile } from './file-target.js';
import { callRoute, includeRoute, relay } from './route-target.js';
import type { WebRoot } from '../runtime/web-root.js';

/** Hands a request to one target inside the application. */
export interface RequestDispatcher {
  /** The target gives the status, headers and body. */
  forward(exchange: ViewExchange): Promise<void>;
  /** The target's body is added to the response. Several includes follow one another. */
  include(exchange: ViewExchange): Promise<void>;
}

/** A dispatcher to the file at `target` under `webRoot`, or else to the route. */
export function createDispatcher(target: DispatchTarget): RequestDispatcher {
  return {
    forward: (exchange) => forward(target, requireExchange(exchange)),
    include: (exchange) => include(target, requireExchange(exchange)),
  };
}

async function forward(target: DispatchTarget, exchange: Exchange): Promise<void> {
  if (exchange.port.headersSent) {
    throw new ViewResolutionError('ALREADY_SENT', 'Cannot forward: the headers have been sent. Include instead.');
  }
  const { webRoot } = exchange.runtime;
  const resource = webRoot?.find(target.path);
  if (resource) return forwardToFile(resource, exchange);
  if (webRoot?.namesTemplate(target.path)) throw notFound(target, webRoot, exchange);

  const response = await callRoute(target, exchange, false);
  if (response.status !== 404 || !webRoot?.namesFile(target.path)) return relay(response, exchange);
  // Nest's own 404 would tell the client the private path.
  response.body.destroy();
  throw notFound(target, webRoot, exchange);
}

async function include(target: DispatchTarget, exchange: Exchange): Promise<void> {
  const { webRoot } = exchange.runtime;
  const resource = webRoot?.find(target.path);
  if (resource) return includeFile(resource, exchange);
  if (!webRoot?.namesTemplate(target.path)) return includeRoute(target, exchange);
  throw new ViewResolutionError(
    'INCLUDE_FAILED',
    `There is no file ${printable(webRoot.pathOf(target.path))} to include.`,
  );
}

function notFound(target: DispatchTarget, webRoot: WebRoot, { runtime }: Exchange): StatusError {
  const message = `There is no file ${printable(webRoot.pathOf(target.path))} to forward to.`;
  runtime.log.warn(message);
  return new StatusError(404, 'RESOURCE_NOT_FOUND', message);
}
