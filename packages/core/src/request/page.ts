import type { ModelAndViewOptions } from '../contracts/model-and-view.js';
import type { Model } from '../base/model.js';
import type { NameSource } from '../runtime/resolver-chain.js';
import type { View } from '../contracts/view.js';

/** A `ModelAndView` with all that is known about where it came from. */
export interface Page extends ModelAndViewOptions {
  /** Without one, the name comes from the request path. */
  readonly view: string | View | undefined;
  /** The name that `view` was resolved from, if that has happened already. */
  readonly viewName?: string;
  readonly model: Model;
  readonly flash?: Model;
  /** What the handler put in its `@ViewModel()`. */
  readonly viewModel?: Model;
  /** From `@HttpCode` or a passthrough `@Res`. */
  readonly handlerStatus?: number;
  readonly source: NameSource;
  /** @default true */
  readonly takesFlash?: boolean;
  /** An error page, which must render even when `sharedModel` fails. */
  readonly isErrorPage?: boolean;
}
