import type { ViewExchange } from './view-exchange.js';
import type { Awaitable } from '../base/awaitable.js';
import type { Model } from '../base/model.js';
import { hasMethod } from '../base/objects.js';

/**
 * Turns a model into a response. One view serves many requests at once, so it keeps nothing of a request.
 *
 * @example
 * const textView: View = {
 *   contentType: 'text/plain',
 *   render: (model, exchange) => exchange.send(`Hello, ${String(model.name)}`),
 * };
 */
export interface View {
  /** Sent unless the handler or the view sets the header, and used in content negotiation. @default HTML */
  readonly contentType?: string;
  /** Calls `exchange.send` before it returns, or before its promise settles. */
  render(model: Model, exchange: ViewExchange): Awaitable<void>;
}

export function isView(value: unknown): value is View {
  return hasMethod(value, 'render');
}

/** The key of a built-in view's role, such as redirect or data. The role decides which values its model gets. */
export const ROLE = Symbol.for('nest-view-resolution.role');

export type ViewRole = 'page' | 'redirect' | 'dispatch' | 'data';

export function roleOf(view: View): ViewRole {
  return (view as { [ROLE]?: ViewRole })[ROLE] ?? 'page';
}
