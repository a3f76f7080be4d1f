import type { ResolutionContext } from '../view/view-exchange.js';
import type { Awaitable } from '../model/awaitable.js';
import type { View } from '../view/view.js';

/** One link of the chain that turns a view name into a view. */
export interface ViewResolver {
  /** `null` passes the name on to the next resolver. An error stops the chain. */
  resolveViewName(viewName: string, context: ResolutionContext): Awaitable<View | null>;
}

/** A resolver's place in the chain. Lower comes first, and a resolver without one comes last. */
export interface Ordered {
  getOrder(): number;
}

export const HIGHEST_PRECEDENCE = -(2 ** 31);
export const LOWEST_PRECEDENCE = 2 ** 31 - 1;

export const REDIRECT_URL_PREFIX = 'redirect:';
export const FORWARD_URL_PREFIX = 'forward:';

/** Whether a view name holds a URL. */
export function isUrlName(viewName: string): boolean {
  return viewName.startsWith(REDIRECT_URL_PREFIX) || viewName.startsWith(FORWARD_URL_PREFIX);
}

export function orderOf(resolver: ViewResolver): number | undefined {
  return (resolver as Partial<Ordered>).getOrder?.();
}
