import { describeValue, quote } from '../base/describe.js';
import { ViewNotFoundError, ViewResolutionError } from '../base/view-resolution-error.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import { isPending, type Awaitable } from '../base/awaitable.js';
import { invalidOption } from '../base/check-options.js';
import { isView, type View } from '../contracts/view.js';
import { explain } from './resolver-internals.js';
import { suggestViewName } from './view-name.js';
import { isUrlName, LOWEST_PRECEDENCE, orderOf, type ViewResolver } from './view-resolver.js';

const MAX_VIEW_NAME_LENGTH = 512;

/** Who asked for a view, for the not-found error. */
export interface NameSource {
  /** Such as `returned by BooksController.list`. */
  readonly origin: string;
  /** A last line for the message, with advice that fits this origin. */
  readonly hint?: string;
}

/** The application's resolvers, in the order in which they are asked. */
export class ResolverChain {
  /** Sorted by order. Ties stay in the order of registration. */
  readonly resolvers: readonly ViewResolver[];

  /** @param rest Asked after all of `registered`, whatever their orders. */
  constructor(registered: readonly ViewResolver[], rest?: ResolverChain) {
    const ranked = registered.map((resolver) => ({ resolver, rank: rankOf(resolver) }));
    const sorted = ranked.sort((a, b) => a.rank - b.rank).map(({ resolver }) => resolver);
    this.resolvers = [...new Set([...sorted, ...(rest?.resolvers ?? [])])];
  }

  /**
   * The first view that a resolver gives. The result is a promise only if a resolver returned one, which a cached view
   * avoids.
   */
  find(viewName: string, context: ResolutionContext, from = 0): Awaitable<View | null> {
    if (viewName.length > MAX_VIEW_NAME_LENGTH && !isUrlName(viewName)) {
      throw new ViewResolutionError(
        'INVALID_VIEW_NAME',
        `A view name has at most ${MAX_VIEW_NAME_LENGTH} characters, and ${quote(viewName)} has ${viewName.length}. ` +
          'If a handler returns text rather than a view name, mark it @ResponseBody().',
      );
    }
    for (let index = from; index < this.resolvers.length; index++) {
      const resolver = this.resolvers[index] as ViewResolver;
      const found = resolver.resolveViewName(viewName, context);
      if (found === null) continue;
      if (!isPending(found)) {
        if (checkView(found, resolver)) return found;
        continue;
      }
      return Promise.resolve(found).then(
        (view) => checkView(view, resolver) ?? this.find(viewName, context, index + 1),
      );
    }
    return null;
  }

  /** Whether this name will fail for every request, so that start-up can report it. */
  isHopeless(viewName: string): boolean {
    return this.resolvers.every((resolver) => explain(resolver, viewName).neverResolves);
  }

  /** The error for a name that no resolver has, with where each of them looked. */
  notFound(viewName: string, source: NameSource, context?: ResolutionContext): ViewNotFoundError {
    const explained = this.resolvers.map((resolver) => ({ resolver, ...explain(resolver, viewName, context) }));
    const knownNames = explained.flatMap(({ knownNames }) => knownNames?.() ?? []);
    const tried = explained.flatMap((explanation) => explanation.tried ?? []);
    const lines = [
      `No view named ${quote(viewName)} (${source.origin}).${suggestViewName(viewName, knownNames)}`,
      ...explained.map(({ resolver, reason }) => `  ${describeResolver(resolver)}: ${reason}`),
      explained.length === 0 && '  The chain has no resolvers. Add one to the "resolvers" option.',
      isUrlName(viewName) ? 'Only a UrlBasedViewResolver whose viewNames allow it handles this prefix.' : source.hint,
    ];
    return new ViewNotFoundError(viewName, lines.filter(Boolean).join('\n'), { tried });
  }
}

/** A resolver's class and order, for a message. */
export function describeResolver(resolver: ViewResolver): string {
  const order = orderOf(resolver) ?? LOWEST_PRECEDENCE;
  return `${resolver.constructor?.name} (${order === LOWEST_PRECEDENCE ? 'unordered' : `order ${order}`})`;
}

/** What a resolver gave, as a view or `null`. Throws for anything else. */
export function checkView(found: unknown, resolver: ViewResolver): View | null {
  if (found === null || found === undefined) return null;
  if (isView(found)) return found;
  const message = `${describeResolver(resolver)} gave ${describeValue(found)}. Return a View, or null to pass.`;
  throw new ViewResolutionError('INVALID_RESULT', message);
}

function rankOf(resolver: ViewResolver): number {
  const order: unknown = orderOf(resolver) ?? LOWEST_PRECEDENCE;
  if (typeof order === 'number' && !Number.isNaN(order)) return order;
  throw invalidOption(`${resolver.constructor.name}.getOrder() must return a number, not ${describeValue(order)}.`);
}
