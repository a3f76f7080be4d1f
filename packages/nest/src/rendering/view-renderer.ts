import { Inject, Injectable, type Type } from '@nestjs/common';
import {
  ModelAndView,
  renderToString,
  routeUrl,
  settleModel,
  VIEW_RUNTIME,
  type ModelArguments,
  type RenderToStringOptions,
  type ViewName,
  type ViewResult,
  type ViewRuntime,
} from '#core';
import { Startup } from '../module/startup.js';
import type { MethodName } from '../routes/redirect-to.js';
import { Responder } from './responder.js';

/** Renders views outside a handler: in mail, jobs, exception filters and middleware. */
@Injectable()
export class ViewRenderer {
  readonly #runtime: ViewRuntime;
  readonly #startup: Startup;
  readonly #responder: Responder;

  /** @internal */
  constructor(
    @Inject(VIEW_RUNTIME) runtime: ViewRuntime,
    @Inject(Startup) startup: Startup,
    @Inject(Responder) responder: Responder,
  ) {
    this.#runtime = runtime;
    this.#startup = startup;
    this.#responder = responder;
  }

  /**
   * A view as text. There is no request, so the model has no `sharedModel` or flash in it.
   *
   * @example
   * const html = await views.renderToString('mail/welcome', { user }, { locale: 'de' });
   */
  renderToString<Name extends ViewName>(
    viewName: Name,
    ...rest: NoInfer<ModelArguments<Name, RenderToStringOptions>>
  ): Promise<string>;
  async renderToString(viewName: string, model?: object, options?: RenderToStringOptions): Promise<string> {
    const [settled] = await Promise.all([settleModel(model), this.#startup.run()]);
    return renderToString(this.#runtime, new ModelAndView(viewName, settled), options);
  }

  /**
   * The URL of a handler, as a template's `route` gives it. There is no request, so it has no Express mount path unless
   * `contextPath` names it. Throws if the method is no route, or a variable has no value.
   *
   * @param query An array repeats its key; `null` and `undefined` are left out.
   * @example
   * ```ts
   * views.routeUrl(BooksController, 'detail', { id: 7 }, { tab: 'reviews' }); // '/books/7?tab=reviews'
   * ```
   */
  routeUrl<Controller>(
    controller: Type<Controller>,
    method: NoInfer<MethodName<Controller>>,
    variables?: object,
    query?: object,
  ): string {
    return routeUrl(this.#runtime, controller, method, variables, query);
  }

  /**
   * Answers a request with a view name, a `ModelAndView` or a `View`. A status that the response has is kept, unless
   * the result has its own. It never rejects, as Nest awaits no filter: a failure is logged and answered as an error.
   *
   * @example
   * await views.send(request, response, new ModelAndView('errors/payment', { reason }, { status: 402 }));
   */
  send(request: object, response: object, result: ViewResult): Promise<void> {
    return this.#responder.send(request, response, result, 'given to ViewRenderer.send', true);
  }
}
