import { isPending } from '../base/awaitable.js';
import { markHandled } from '../base/model.js';
import type { ViewRuntime } from './view-runtime.js';

/**
 * Returns the result of a hook that must be synchronous. If it is a promise, this logs a warning and keeps a rejection
 * from ending the process.
 */
export function unawaited<T>(result: T, hook: string, runtime: ViewRuntime | undefined): T {
  if (isPending(result)) {
    runtime?.warnOnce(
      `${hook} returned a promise, which is not awaited. Load what it needs earlier, in a middleware or a guard.`,
    );
  }
  return markHandled(result);
}
