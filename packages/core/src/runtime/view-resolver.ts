import type { ResolutionContext } from '../contracts/view-exchange.js';
import type { Awaitable } from '../base/awaitable.js';
import type { View } from '../contracts/view.js';

/** One link of the chain that turns a view name into a view. */
export interface ViewResolver {
  /** `null` passes the name on to the next resolver. An error stops the chain. */
  resolveViewName(viewName: string, context: ResolutionContext): Awaitable<View | null>;
}

/** A resolver's place in the chain. Lower comes first, and a resolver without one comes last. */
export interface Ordered {
  /** Asked once, at start-up. */
  getOrder(): number;
}

/** The order that puts a resolver first in the chain. */
export const HIGHEST_PRECEDENCE = -(2 ** 31);
/** The order that puts a resolver last in the chain, and that of a resolver without one. */
export const LOWEST_PRECEDENCE = 2 ** 31 - 1;

/** Makes the rest of a view name the URL of a redirect. */
export const REDIRECT_URL_PREFIX = 'redirect:';
/** Makes the rest of a view name the path of a route or file that answers instead. */
export const FORWARD_URL_PREFIX = 'forward:';

/** Whether a view name holds a URL. */
export function isUrlName(viewName: string): boolean {
  return viewName.startsWith(REDIRECT_URL_PREFIX) || viewName.startsWith(FORWARD_URL_PREFIX);
}

/** A resolver's order, if it has one. */
export function orderOf(resolver: ViewResolver): number | undefined {
  return (resolver as Partial<Ordered>).getOrder?.();
}
