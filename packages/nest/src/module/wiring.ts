import { Inject, Injectable, NotFoundException } from '@nestjs/common';
import { ApplicationConfig, DiscoveryService, HttpAdapterHost } from '@nestjs/core';
import { VIEW_RUNTIME, type ViewRuntime } from '#core';
import { ErrorPageFilter } from '../filters/error-page.filter.js';
import { ModelAndViewFilter } from '../filters/model-and-view.filter.js';
import { bindInterceptors } from '../handlers/bind-interceptors.js';
import { planHandlers, type HandlerPlan, type HandlersMode } from '../handlers/handler-plan.js';
import { ViewInterceptor } from '../handlers/view.interceptor.js';
import { GlobalEnhancers } from '../nest-internals.js';
import { PlatformHost } from '../platform/platform-host.js';
import type { Platform } from '../platform/platform.js';
import { Responder } from '../rendering/responder.js';
import { HANDLERS } from './options.js';

/** Ties the view layer to an HTTP application's routes. An application context without HTTP never gets here. */
@Injectable()
export class Wiring {
  #plans: readonly HandlerPlan[] = [];
  #platform: Platform | undefined;

  constructor(
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
    @Inject(HANDLERS) private readonly mode: HandlersMode,
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
    @Inject(PlatformHost) private readonly platforms: PlatformHost,
    @Inject(ViewInterceptor) private readonly interceptor: ViewInterceptor,
    @Inject(Responder) private readonly responder: Responder,
  ) {}

  connect(): void {
    const globals = new GlobalEnhancers(this.config);
    this.#platform = this.platforms.join();
    this.#plans = planHandlers(this.discovery, this.mode);
    bindInterceptors(
      this.interceptor,
      this.#plans,
      this.mode,
      globals,
      this.adapterHost.httpAdapter.getInstance<object>(),
    );
    // An application's catch-all filter would turn a guard's redirect into a 500.
    globals.addFilter(new ModelAndViewFilter(this.responder), 'first');
    if (this.runtime.settings.errorViews) globals.addFilter(new ErrorPageFilter(this.responder), 'last');
  }

  /** Must run after Nest has registered its own not-found handler. */
  catchUnrouted(): void {
    if (!this.#platform || !this.runtime.settings.errorViews || !this.runtime.globalPrefix.path) return;
    this.#platform.onUnrouted?.((request, response) =>
      this.responder.tryErrorPage(request, response, new NotFoundException()),
    );
  }

  /** Throws for a `@RenderView` name that no request could ever resolve. */
  checkViewNames(): void {
    const { chain } = this.runtime;
    for (const { renderView, label } of this.#plans) {
      const name = renderView?.name;
      if (name && chain.isHopeless(name)) throw chain.notFound(name, { origin: `in @RenderView on ${label}` });
    }
  }
}
