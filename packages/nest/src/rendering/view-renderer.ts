import { Inject, Injectable, type Type } from '@nestjs/common';
import {
  addFlash,
  assetUrl,
  describeValue,
  isRecord,
  markModelHandled,
  ModelAndView,
  ViewResolutionError,
  type RequestState,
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
import { PlatformHost } from '../platform/platform-host.js';
import { responseOf } from '../platform/request-link.js';
import { findState } from '../platform/request-state.js';
import type { MethodName } from '../routes/redirect-to.js';
import { ModelAndViewException } from './model-and-view.exception.js';
import { READINESS, type Readiness } from './readiness.js';
import { rendererClasses } from './renderer-tokens.js';
import { findRenderer } from './server-renderers.js';
import { Responder } from './responder.js';

/** Renders views outside a handler: in mail, jobs, exception filters and middleware. */
@Injectable()
export class ViewRenderer {
  private readonly runtime: ViewRuntime;
  private readonly startup: Readiness;
  private readonly platforms: PlatformHost;
  private readonly responder: Responder;

  /** @internal */
  constructor(
    @Inject(VIEW_RUNTIME) runtime: ViewRuntime,
    @Inject(READINESS) startup: Readiness,
    @Inject(PlatformHost) platforms: PlatformHost,
    @Inject(Responder) responder: Responder,
  ) {
    this.runtime = runtime;
    this.startup = startup;
    this.responder = responder;
    this.platforms = platforms;
  }

  /**
   * The renderer of the application that is serving a request, for a filter or middleware that cannot inject it.
   *
   * @throws ViewResolutionError if no application with this module is serving the request.
   * @example
   * ```ts
   * await ViewRenderer.of(request).send(request, response, 'maintenance');
   * ```
   */
  static of(request: object): ViewRenderer {
    const renderer = isRecord(request) ? findRenderer(request) : undefined;
    if (renderer) return renderer as ViewRenderer;
    throw notARequest('ViewRenderer.of', request);
  }

  /**
   * A view as text, as for mail. With the option `request` it has that request's locale, attributes, `sharedModel` and
   * helpers. It never takes a flash, and changes nothing in the response.
   *
   * @example
   * const html = await views.renderToString('mail/welcome', { user }, { locale: 'de' });
   */
  renderToString<Name extends ViewName>(
    viewName: Name,
    ...rest: NoInfer<ModelArguments<Name, RenderToStringOptions>>
  ): Promise<string>;
  async renderToString(viewName: string, model?: object, options?: RenderToStringOptions): Promise<string> {
    return inContextOf(options?.request, async () => {
      const [settled] = await Promise.all([settleModel(model), this.startup.run()]);
      return renderToString(this.runtime, new ModelAndView(viewName, settled), options, (request) =>
        this.stateOf(request, 'The option "request" of renderToString'),
      );
    });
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
    return routeUrl(this.runtime, controller, method, variables, query);
  }

  /**
   * The URL of an asset, as a template's `asset` gives it. There is no request, so it has no Express mount path unless
   * `contextPath` names it. Throws if there is no such file, or the module has no option `assets`.
   *
   * @example
   * ```ts
   * views.assetUrl('shop.css'); // '/assets/3f9a1c07b2de/shop.css'
   * ```
   */
  assetUrl(name: string): string {
    return assetUrl(this.runtime, name);
  }

  /**
   * Answers a request with a view name, a `ModelAndView` or a `View`. A status that the response has is kept, unless
   * the result has its own. It never rejects, as Nest awaits no filter: a failure is logged and answered as an error.
   *
   * @example
   * await views.send(request, response, new ModelAndView('errors/payment', { reason }, { status: 402 }));
   */
  send(request: object, response: object, result: ViewResult): Promise<void> {
    return inContextOf(request, () =>
      this.responder.send(request, response, result, 'given to ViewRenderer.send', true),
    );
  }

  /**
   * Answers with the error page for an exception, if the client prefers HTML and there is one. A catch-all filter tries
   * this first, and answers as it did before when it resolves to `false`. It never rejects.
   *
   * @returns Whether the request has been answered.
   * @example
   * ```ts
   * if (!(await views.sendErrorPage(request, response, error))) super.catch(error, host);
   * ```
   */
  async sendErrorPage(request: object, response: object, error: unknown): Promise<boolean> {
    // A filter that is request-scoped, or bound to a controller, gets these before ours does.
    if (!(error instanceof ModelAndViewException)) return this.responder.tryErrorPage(request, response, error);
    await this.responder.sendThrown(request, response, error);
    return true;
  }

  /**
   * Adds to the flash of the redirect that will answer this request, from a service or a guard. The result's own
   * `flash` wins for a key that both have. If no redirect of this library answers, a warning says that it was dropped.
   *
   * @param attributes JSON values.
   * @example
   * ```ts
   * views.addFlash(request, { notice: 'Your basket was restored.' });
   * ```
   */
  addFlash(request: object, attributes: object): void {
    markModelHandled(attributes);
    addFlash(this.stateOf(request, 'addFlash'), attributes);
  }

  private stateOf(request: object, user: string): RequestState {
    const response = isRecord(request) ? responseOf(request) : undefined;
    if (!response) throw notARequest(user, request);
    // Fastify's reply belongs with Fastify's request, also when the caller has only Node's.
    const isReply = 'raw' in response && 'request' in response;
    return this.platforms.stateOf(isReply ? (response.request as object) : request, response);
  }
}

rendererClasses.add(ViewRenderer);

/**
 * Calls `render` in the async context of the request's `@Sse` or `@Res` handler, if it has one. An event stream or a
 * long poll is answered while another visitor's request is running, whose `AsyncLocalStorage` stores must not show.
 */
function inContextOf<T>(request: unknown, render: () => T): T {
  const context = isRecord(request) ? findState(request)?.asyncContext : undefined;
  return context ? context.runInAsyncScope(render) : render();
}

function notARequest(user: string, value: unknown): ViewResolutionError {
  const message = `${user} needs a request that an application with ViewResolutionModule is serving, not ${describeValue(value)}.`;
  return new ViewResolutionError('REQUEST_REQUIRED', message);
}
