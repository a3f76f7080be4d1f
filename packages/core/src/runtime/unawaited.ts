import { isPending } from '../base/awaitable.js';
import { markHandled } from '../base/model.js';
import type { ViewRuntime } from './view-runtime.js';

/** The result of a `hook` that must answer at once. If it is a promise, the log says so, and it may reject without harm. */
export function unawaited<T>(result: T, hook: string, runtime: ViewRuntime | undefined): T {
  if (isPending(result)) {
    runtime?.warnOnce(
      `${hook} returned a promise, which is not awaited. Load what it needs earlier, in a middleware or a guard.`,
    );
  }
  return markHandled(result);
}
