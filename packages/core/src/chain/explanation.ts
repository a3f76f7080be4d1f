import type { ResolutionContext } from '../view/view-exchange.js';
import type { ViewResolver } from './view-resolver.js';

/** The method by which a built-in resolver tells where it looks for a name, without creating a view. */
export const EXPLAIN = Symbol('explain');

export interface Explanation {
  /** Why the name is passed on, if it is: `no file /srv/views/home.njk`. */
  readonly reason: string;
  /** The name is passed on in every request. Read only at start-up, so no file is looked up for it in a request. */
  readonly hopeless: boolean;
  /** The names that the resolver does know. */
  readonly knownNames?: () => readonly string[];
}

interface Explaining {
  [EXPLAIN]?(viewName: string, context: ResolutionContext | undefined): Explanation;
}

/** Without a `context`, only `hopeless` and the explanation of a hopeless name mean anything. */
export function explain(resolver: ViewResolver, viewName: string, context?: ResolutionContext): Explanation {
  return (resolver as Explaining)[EXPLAIN]?.(viewName, context) ?? { reason: 'passed the name on', hopeless: false };
}
