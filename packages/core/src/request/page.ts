import type { ModelAndViewOptions } from '../contracts/model-and-view.js';
import type { Model } from '../base/model.js';
import type { NameSource } from '../runtime/resolver-chain.js';
import type { View } from '../contracts/view.js';

/** What is to be rendered: a view and a model, with the details of the handler that returned them. */
export interface Page extends ModelAndViewOptions {
  /** The view or its name. Without one, the name comes from the request path. */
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
  /** Whether the page shows the request's flash, and so uses it up. @default true */
  readonly takesFlash?: boolean;
  /** An error page, which must render even when `sharedModel` fails. */
  readonly isErrorPage?: boolean;
}
