import type { Type } from '@nestjs/common';
import { ModelAndView, RouteRedirectView, type ModelAndViewOptions, type View } from '#core';

/**
 * The names of a controller's methods. Comparing with a `void` function leaves their return types unread, so a handler
 * can redirect to its own controller without declaring one.
 */
export type MethodName<Controller> = {
  [Name in keyof Controller & string]: Controller[Name] extends (...parameters: never) => void ? Name : never;
}[keyof Controller & string];

/**
 * A redirect to a handler, wherever Nest serves it.
 *
 * @param model Fills the route's variables, as the current request's path variables do where it has none. Its other
 * simple values go in the query.
 * @param options The flash, a status and headers.
 * @example
 * ```ts
 * return redirectTo(BooksController, 'detail', { id }, { flash: { notice: 'Saved' } });
 * ```
 */
export function redirectTo<Controller>(
  controller: Type<Controller>,
  method: NoInfer<MethodName<Controller>>,
  model?: object,
  options?: Pick<ModelAndViewOptions, 'flash' | 'status' | 'headers'>,
): ModelAndView {
  return new ModelAndView<View>(new RouteRedirectView(controller, method), model, options);
}
