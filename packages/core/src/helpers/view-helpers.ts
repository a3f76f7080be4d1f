import type { FormHelper } from './form.js';

/**
 * What every template is given, unless its model has the same name. `asset` and `vite` come with the option `assets`,
 * and the others with `helpers: true`. Wherever a helper takes an object of named values, Nunjucks and Handlebars may
 * pass keyword arguments instead, as in `url.current(page=2)`.
 *
 * @example
 * ```ts
 * const engine: TemplateEngine = {
 *   render: (file, model) => `<a href="${(model.url as ViewHelpers['url'])('/books')}">Books</a>`,
 * };
 * ```
 */
export interface ViewHelpers {
  /** Links that have no handler of their own. */
  readonly url: {
    /** The path with its `{placeholders}` filled, the context path before it, and a query after it. */
    (path: string | URL, variables?: object | null, query?: object | null): string;
    /** The URL that the visitor sees, with these query values replaced. `null` removes one. Always on this site. */
    current(changes?: object | null): string;
    /** A stored URL if it is relative, or `http`, `https`, `mailto` or `tel`. Anything else gives `about:invalid`. */
    safe(text: unknown): string;
  };

  /** The URL of a handler, named as in `'BooksController.detail'`. */
  readonly route: (name: string, variables?: object | null, query?: object | null) => string;

  /** Text in the request's locale. */
  readonly t: {
    /** A message from the module's `translate`. */
    (key: string, values?: object | null): string;
    /**
     * A date in the request's locale and time zone. `null` and `undefined` give `''`.
     *
     * @param value A `Date`, milliseconds since 1970, ISO 8601 text, or an object whose `toJSON()` gives such text.
     * @param options Those of `Intl.DateTimeFormat`, or only its `dateStyle`.
     */
    date(
      value: Date | number | string | { toJSON(): string | null } | null | undefined,
      options?: Intl.DateTimeFormatOptions | Intl.DateTimeFormatOptions['dateStyle'] | null,
    ): string;
    /**
     * A number in the request's locale. `null` and `undefined` give `''`.
     *
     * @param value A number, decimal text such as `'12.50'`, or an object whose `toJSON()` gives such text.
     * @param options Those of `Intl.NumberFormat`.
     */
    number(
      value: number | bigint | string | { toJSON(): string } | null | undefined,
      options?: Intl.NumberFormatOptions | null,
    ): string;
  };

  /** The request's locale. Reading it makes the response vary by `Accept-Language`, if that is where it comes from. */
  readonly locale: string;

  /** The input and errors of a refused form, or a form that has not been submitted. */
  readonly form: FormHelper;

  /** JSON for a script or a single-quoted attribute. */
  readonly json: (value: unknown) => string;

  /** The versioned URL of a file in `assets.root`, or in a mount as in `'htmx/htmx.min.js'`. */
  readonly asset: (name: string) => string;

  /** The HTML tags that load one of Vite's entries, each with the nonce if one is given. */
  readonly vite: (entry: string, nonce?: string | { readonly nonce?: string | null } | null) => string;
}
