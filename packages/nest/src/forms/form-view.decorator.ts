import { UseInterceptors } from '@nestjs/common';
import { checkOptions, FRAGMENT_RULE, invalidOption, is, isUrlName, LAYOUT_RULE, type ViewName } from '#core';
import type { RenderViewOptions } from '../decorators/render-view.decorator.js';
import { formInterceptor } from './form.interceptor.js';

// Registered, so that a controller decorated through the CommonJS build works with the ESM build's module.
const FORM_VIEW = Symbol.for('nest-view-resolution.FormView');

/** The options of {@link FormView}. */
export interface FormViewOptions extends RenderViewOptions {
  /**
   * Where the form's fields are. With `'query'`, for a search form, the query is converted like a body and a refused
   * `@Query()` brings the form back.
   * @default 'body'
   */
  readonly from?: 'body' | 'query';
}

export interface FormViewMetadata extends FormViewOptions {
  readonly view: string | undefined;
}

const VIEW_RULE = is.rule(
  'a view name or "forward:…", since a redirect would lose the input',
  (view) => is.text.test(view) && !(view as string).startsWith('redirect:'),
);

const FROM_RULE = is.rule('"body" or "query"', (from) => from === 'body' || from === 'query');

/**
 * Marks a handler that takes a form. When a pipe refuses its body or upload, or it throws a `FormException`, a browser
 * gets the form again with status 422, and the template finds the input and the errors in `form`. Other clients get
 * the exception. It needs the module's option `helpers`.
 *
 * @param view A view name, or `forward:` and the path of the form's page, which may have `{placeholders}` for the path
 * variables. Without one, the page is the GET of the same URL.
 * @param options `htmxFragment` and `layout` are for a view name. The target of a forward has its own.
 * @example
 * ```ts
 * // Under `@Post() @FormView('forward:/books/new')`:
 * create(@Body() book: CreateBookDto) {
 *   return `redirect:/books/${this.books.add(book).id}`;
 * }
 * ```
 */
export function FormView(view?: ViewName, options: FormViewOptions = {}): MethodDecorator {
  checkOptions('@FormView', { view }, { view: VIEW_RULE });
  checkOptions('@FormView', options, { htmxFragment: FRAGMENT_RULE, layout: LAYOUT_RULE, from: FROM_RULE });
  if (options.from === 'query' && view === undefined) {
    throw invalidOption(
      "@FormView with from: 'query' needs a view name or a forward. The GET of the same URL is the handler itself.",
    );
  }
  if ((view === undefined || isUrlName(view)) && (options.htmxFragment ?? options.layout) !== undefined) {
    throw invalidOption(
      "@FormView takes htmxFragment and layout only with a view name. Give them to the @RenderView of the form's page.",
    );
  }
  const metadata: FormViewMetadata = { ...options, view };
  return (target, key, descriptor) => {
    // Not on the function, which a tracing tool may replace.
    Reflect.defineMetadata(FORM_VIEW, metadata, target.constructor, key);
    UseInterceptors(formInterceptor)(target, key, descriptor);
  };
}

/** What `@FormView` says of a method. Like other decorators, it does not pass to a method that overrides it. */
export function formViewOf(
  controller: { readonly prototype: unknown },
  methodName: string,
): FormViewMetadata | undefined {
  let owner = controller.prototype as object | null;
  while (owner && !Object.hasOwn(owner, methodName)) owner = Object.getPrototypeOf(owner) as object | null;
  return owner ? (Reflect.getOwnMetadata(FORM_VIEW, owner.constructor, methodName) as FormViewMetadata) : undefined;
}
