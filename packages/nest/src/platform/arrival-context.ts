import { AsyncResource } from 'node:async_hooks';

const CONTEXT = Symbol('async context on arrival');

type Request = { [CONTEXT]?: AsyncResource };

/** Notes the async context in which a request reaches the application, before any of its middleware has run. */
export function noteArrivalContext(rawRequest: object): void {
  (rawRequest as Request)[CONTEXT] = new AsyncResource('Request');
}

/**
 * Runs the target of a forward or an include in that context, as a direct request would be. So it is part of its
 * sender's trace, but sees no `AsyncLocalStorage` store, such as a transaction, that the application opened for the sender.
 */
export function runAsOnArrival(rawRequest: object, run: () => void): void {
  const context = (rawRequest as Request)[CONTEXT];
  if (!context) return run();
  // A resource of its own, since `enterWith` in one target would otherwise reach the next.
  context.runInAsyncScope(() => new AsyncResource('Dispatch').runInAsyncScope(run));
}
