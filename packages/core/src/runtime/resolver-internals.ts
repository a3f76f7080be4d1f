import type { TemplateSource } from '../engines/check-templates.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import type { ViewResolver } from './view-resolver.js';

/** The key of a built-in resolver's {@link ResolverInternals}. A symbol cannot collide with a member of a subclass. */
export const INTERNALS = Symbol('resolver internals');

/** What the library asks of its own resolvers, beyond their public methods. A user's resolver has none of it. */
export interface ResolverInternals {
  /** Says why the name would be passed on, without creating a view. */
  explain?(viewName: string, context: ResolutionContext | undefined): Explanation;
  /** Whether the resolver accepts every name, so that later resolvers are never asked. */
  takesEveryName?(): boolean;
  /** The templates that it renders, for `debug` and `checkViews`. */
  templates?(): TemplateSource;
}

/** Why a resolver passes a name on. */
export interface Explanation {
  /** For the error message: `no file /srv/views/home.njk`. */
  readonly reason: string;
  /** No request could make the resolver find this name. Worked out only at start-up, when there is no context. */
  readonly neverResolves: boolean;
  /** The absolute paths of the files that were looked for. */
  readonly tried?: readonly string[];
  /** The names that the resolver does have, for a suggestion. */
  readonly knownNames?: () => readonly string[];
}

/** A resolver's internals, which are empty unless it is or extends a built-in one. */
export function internalsOf(resolver: ViewResolver): ResolverInternals {
  return (resolver as { [INTERNALS]?: ResolverInternals })[INTERNALS] ?? {};
}

/** Why any resolver passes a name on. Without a `context`, the reason is meaningful only if `neverResolves`. */
export function explain(resolver: ViewResolver, viewName: string, context?: ResolutionContext): Explanation {
  return internalsOf(resolver).explain?.(viewName, context) ?? { reason: 'passed the name on', neverResolves: false };
}
