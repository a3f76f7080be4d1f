import type { ApplicationContext } from '../lifecycle/lifecycle.js';
import type { ViewRuntime } from './view-runtime.js';

/** The provider token of an application's {@link ViewRuntime}. */
export const VIEW_RUNTIME = Symbol.for('nest-view-resolution.runtime');

/** The runtime behind a context that the library made. */
export function findRuntime(context: ApplicationContext | undefined): ViewRuntime | undefined {
  return (context as { [VIEW_RUNTIME]?: ViewRuntime } | undefined)?.[VIEW_RUNTIME];
}
