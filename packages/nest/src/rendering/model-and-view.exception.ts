import { isOfClass, toModelAndView, type ViewResult } from '#core';

const BRAND = Symbol.for('nest-view-resolution.ModelAndViewException');

/**
 * Answers the request with a view, from a guard, a pipe or anywhere else that cannot return one.
 *
 * @example
 * throw new ModelAndViewException(new ModelAndView('redirect:/login', { next: request.url }));
 */
export class ModelAndViewException extends Error {
  /** @internal Nest picks a filter by `instanceof`, and the exception may come from the other build of this library. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return isOfClass(value, this, this === ModelAndViewException && BRAND);
  }

  /** What to answer with, as a handler would return it. */
  readonly result: ViewResult;

  /** @param result A view name such as `'redirect:/login'`, a `ModelAndView` or a `View`. */
  constructor(result: ViewResult) {
    const { view } = toModelAndView(result);
    super(`Answer with the view ${typeof view === 'object' ? view.constructor.name : (view ?? 'of the request path')}`);
    this.result = result;
    this.name = 'ModelAndViewException';
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }
}
