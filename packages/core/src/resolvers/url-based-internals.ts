import type { ViewOptions } from '../views/abstract-view.js';
import type { Explanation } from '../runtime/resolver-internals.js';
import { invalidOption } from '../base/check-options.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import type { CachingInternals } from './abstract-caching-view-resolver.js';

/** The internals of a `UrlBasedViewResolver`. A built-in subclass replaces the members in which it differs. */
export interface UrlBasedInternals extends CachingInternals {
  /** Whether views are files, so that start-up can tell a `@RenderView` name that will never be found. */
  looksForFiles: boolean;
  /** Whether the name, joined to the prefix and suffix, is a plain path that stays in its folder. */
  isSafeName(viewName: string, context: ResolutionContext | undefined): boolean;
  /** The location of a name's view. */
  urlOf: (viewName: string, context: ResolutionContext | undefined) => string;
  /** What the view class is constructed with. */
  viewOptions: () => ViewOptions;
  /** Says why a valid name has no view: nothing exists at its location. */
  explainMissing: (viewName: string, context: ResolutionContext | undefined) => Explanation;
}

/** Returns the context, or throws if it is missing because a subclass has not passed it on to `super`. */
export function requireContext(resolver: object, context: ResolutionContext | undefined): ResolutionContext {
  if (context) return context;
  throw invalidOption(
    `The views of ${resolver.constructor.name} depend on the request. Pass the context on to buildView() and getPrefix().`,
  );
}
