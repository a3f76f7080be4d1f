import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { findState } from '../platform/request-state.js';
import { TAKES_VIEW_MODEL } from './metadata.js';

const inject = createParamDecorator(
  (_: unknown, context: ExecutionContext) =>
    (context.getType() === 'http' ? findState(context.getArgByIndex<object>(0))?.call?.viewModel : undefined) ?? {},
  [(target, key) => Reflect.defineMetadata(TAKES_VIEW_MODEL, true, target.constructor, key ?? '')],
);

/**
 * Injects this request's mutable model, which starts with its flash attributes. It never reaches a redirect's URL.
 *
 * @example
 * ```ts
 * list(@ViewModel() model: Model) {
 *   model.books = this.books.all();
 *   return 'books/list';
 * }
 * ```
 */
export function ViewModel(): ParameterDecorator {
  return inject();
}
