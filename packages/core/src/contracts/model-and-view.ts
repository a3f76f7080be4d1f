import { channel } from 'node:diagnostics_channel';
import { describeValue } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { HeaderValue } from './view-exchange.js';
import { checkOptions, type Rules } from '../base/check-options.js';
import { isRecord } from '../base/objects.js';
import { is } from '../base/rules.js';
import { isView, type View } from './view.js';
import { isOfClass } from '../base/brand.js';
import { markModelHandled, type Model } from '../base/model.js';
import type { ModelArguments, ViewName } from './view-models.js';

/** The third argument of {@link ModelAndView}. */
export interface ModelAndViewOptions {
  /** The response's status. @default 200 for a page, 302 for a redirect */
  readonly status?: number;
  /** Response headers. `Vary` and `Set-Cookie` add to what is there. */
  readonly headers?: Readonly<Record<string, HeaderValue>>;
  /** With a redirect: JSON values for the page that it leads to, shown once. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- with unknown, a value typed by an interface would not fit
  readonly flash?: Record<string, any>;
  /** Renders only these blocks of the page, in this order. */
  readonly fragment?: string | readonly string[];
  /** The layout to put around the page, named like a view, or `false` for none. @default that of `@RenderView`, else of the resolver */
  readonly layout?: string | false;
  /** A file name, in any script. The browser saves the response under it instead of showing it. */
  readonly download?: string;
}

export const LAYOUT_RULE = is.rule('the name of a layout, or false', (value) => value === false || is.text.test(value));

export const FRAGMENT_RULE = is.either(is.text, is.arrayOf(is.text));

const RULES: Rules<ModelAndViewOptions> = {
  status: is.status,
  headers: is.object,
  flash: is.object,
  fragment: FRAGMENT_RULE,
  layout: LAYOUT_RULE,
  download: is.text,
};

/**
 * Is sent the view of each `ModelAndView` that is turned into JSON. A `ModelAndView` has no access to a log, so the
 * module listens here and warns.
 */
export const SERIALIZED = channel('nest-view-resolution:serialized');

// A registered symbol: JSON cannot forge it, and the ESM and CommonJS builds agree on it.
const BRAND = Symbol.for('nest-view-resolution.ModelAndView');

/**
 * A view and its model, as one result of a handler.
 *
 * @example
 * return new ModelAndView('books/form', { form, errors }, { status: 422 });
 * return new ModelAndView('redirect:/books/{id}', { id }, { flash: { notice: 'Saved' } });
 */
export class ModelAndView<
  // The union has no alias, which an application that emits declarations would have to import.
  Reference extends ViewName | View | undefined = ViewName | View | undefined,
> {
  /** A view name or a view. Without one, the name comes from `@RenderView` or else from the request path. */
  readonly view: string | View | undefined;
  /** The values that the view renders. For a redirect, those that go in its URL. */
  readonly model: Model;
  /** The response's status, if one was chosen. */
  readonly status: number | undefined;
  /** Headers for the response. */
  readonly headers: ModelAndViewOptions['headers'];
  /** With a redirect: values for the page that it leads to. */
  readonly flash: Model | undefined;
  /** The blocks to render in place of the whole page. */
  readonly fragment: ModelAndViewOptions['fragment'];
  /** The layout around the page, or `false` for none. Absent unless one was given. */
  declare readonly layout?: ModelAndViewOptions['layout'];
  /** The file name under which the browser saves the response. Absent unless one was given. */
  declare readonly download?: string;

  /** @internal The value may come from the other build of this library. */
  static [Symbol.hasInstance](value: unknown): boolean {
    return isOfClass(value, this, this === ModelAndView && BRAND);
  }

  /** @throws ViewResolutionError if the view, the model or an option is of the wrong kind. */
  constructor(view?: Reference, ...rest: NoInfer<ModelArguments<Reference, ModelAndViewOptions>>);
  constructor(view?: unknown, model?: unknown, options?: ModelAndViewOptions) {
    // After a timeout Nest drops a handler's result, so nothing may ever await the model's promises.
    markModelHandled(model);
    markModelHandled(options?.flash);
    if (view != null && typeof view !== 'string' && !isView(view)) throw invalid('view', 'a name or a View', view);
    if (model != null && !isRecord(model)) throw invalid('model', 'an object of named values', model);
    if (options) checkOptions('ModelAndView', options, RULES);
    this.view = view ?? undefined;
    this.model = model ?? {};
    this.status = options?.status;
    this.headers = options?.headers;
    this.flash = options?.flash;
    this.fragment = options?.fragment;
    if (options?.layout !== undefined) this.layout = options.layout;
    if (options?.download !== undefined) this.download = options.download;
  }

  /**
   * @internal A model reaches a client only through a view. This is the last defence, for a route that the library
   * does not see. It does not throw, since a tracing tool may serialize a result that goes on to be rendered.
   */
  toJSON(): object {
    SERIALIZED.publish(typeof this.view === 'object' ? this.view.constructor?.name : (this.view ?? ''));
    return { error: 'This page was not rendered. See the log of the server.' };
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }
}

/** What names a page: a view name, a {@link ModelAndView} or a {@link View}. */
export type ViewResult = string | ModelAndView | View;

export function isModelAndView(value: unknown): value is ModelAndView {
  return typeof value === 'object' && value !== null && BRAND in value;
}

export function toModelAndView(result: ViewResult): ModelAndView {
  if (isModelAndView(result)) return result;
  if (typeof result === 'string' || isView(result)) return new ModelAndView(result);
  throw new ViewResolutionError(
    'INVALID_RESULT',
    `Expected a view name, a ModelAndView or a View, not ${describeValue(result)}.`,
  );
}

function invalid(part: string, expected: string, value: unknown): ViewResolutionError {
  const message = `The ${part} of a ModelAndView must be ${expected}, not ${describeValue(value)}.`;
  return new ViewResolutionError('INVALID_RESULT', message);
}
