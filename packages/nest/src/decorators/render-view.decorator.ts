import { SetMetadata } from '@nestjs/common';
import type { Observable } from 'rxjs';
import {
  checkOptions,
  FRAGMENT_RULE,
  is,
  LAYOUT_RULE,
  type ModelOf,
  type ViewModels,
  type ViewName,
  type ViewResult,
} from '#core';
import { RENDER_VIEW } from './metadata.js';

/** The options of {@link RenderView}. */
export interface RenderViewOptions {
  /** With the module's `htmx` on: the block, or blocks, that a partial request gets in place of the page. */
  readonly htmxFragment?: string | readonly string[];
  /** The layout to put around the page, named like a view, or `false` for none. @default the resolver's */
  readonly layout?: string | false;
}

export interface RenderViewMetadata extends RenderViewOptions {
  readonly name: string | undefined;
}

/** A result, or a promise or an Observable of it. */
type Deferred<T> = T | Promise<T | Observable<T>> | Observable<T>;

/** For a view declared in `ViewModels`, a decorator that fits only handlers which return its model. */
type RenderViewDecorator<Name> = Name extends keyof ViewModels
  ? <Handler extends (...args: never[]) => Deferred<ModelOf<Name> | ViewResult | void>>(
      target: object,
      key: string | symbol,
      descriptor: TypedPropertyDescriptor<Handler>,
    ) => void
  : MethodDecorator;

/**
 * Renders the handler's result as the model of a view. A returned view name, `ModelAndView` or `View` overrides it.
 *
 * @param name The view's name. Without one, it comes from the request path.
 * @param options A fragment for htmx, and a layout.
 * @example
 * ```ts
 * // Under `@Get('new') @RenderView('books/form')`:
 * blank() {
 *   return { genres: GENRES };
 * }
 * ```
 */
export function RenderView<Name extends ViewName | undefined = undefined>(
  name?: Name,
  options: RenderViewOptions = {},
): RenderViewDecorator<Name> {
  checkOptions('@RenderView', options, { htmxFragment: FRAGMENT_RULE, layout: LAYOUT_RULE });
  checkOptions('@RenderView', { name }, { name: is.text });
  const metadata: RenderViewMetadata = { ...options, name };
  return SetMetadata(RENDER_VIEW, metadata) as unknown as RenderViewDecorator<Name>;
}
