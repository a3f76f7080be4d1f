import { toModelAndView, type ViewResult } from '#core';

/**
 * Answers the request with a view, from a guard, a pipe or anywhere else that cannot return one.
 *
 * @example
 * throw new ModelAndViewException(new ModelAndView('redirect:/login', { next: request.url }));
 */
export class ModelAndViewException extends Error {
  constructor(readonly result: ViewResult) {
    const { view } = toModelAndView(result);
    super(`Answer with the view ${typeof view === 'object' ? view.constructor.name : (view ?? 'of the request path')}`);
    this.name = 'ModelAndViewException';
  }
}
