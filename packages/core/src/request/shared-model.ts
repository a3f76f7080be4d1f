import { describeValue } from '../base/describe.js';
import { StatusError, ViewResolutionError } from '../base/view-resolution-error.js';
import { andThen, type Awaitable } from '../base/awaitable.js';
import { settleModel } from '../base/settle-model.js';
import { isRecord } from '../base/objects.js';
import type { Exchange } from './exchange.js';

/** What the module's `sharedModel` gives for this request, with its promises awaited. */
export function sharedModelOf(exchange: Exchange): Awaitable<object | undefined> {
  return exchange.page?.isErrorPage ? readOrLog(exchange) : read(exchange);
}

/** A request can fail before the middleware that `sharedModel` relies on, such as the session's, has run. */
async function readOrLog(exchange: Exchange): Promise<object | undefined> {
  try {
    return await read(exchange);
  } catch (error) {
    const hasClientLeft = error instanceof StatusError && exchange.port.closed;
    if (!hasClientLeft) exchange.runtime.log.error(error);
    return undefined;
  }
}

function read(exchange: Exchange): Awaitable<object | undefined> {
  const { sharedModel } = exchange.runtime.settings;
  if (!sharedModel || !exchange.request) return undefined;
  return andThen(sharedModel(exchange), (shared: unknown) => {
    if (shared === undefined || shared === null) return undefined;
    if (isRecord(shared)) return settleModel(shared, exchange.port);
    throw new ViewResolutionError('INVALID_RESULT', `sharedModel must return an object, not ${describeValue(shared)}.`);
  });
}
