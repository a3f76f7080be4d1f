import type { Server } from 'node:http';
import { BadRequestException, Inject, Injectable, NotFoundException } from '@nestjs/common';
import { ApplicationConfig, DiscoveryService, HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { isUrlName, VIEW_RUNTIME, type ViewRuntime } from '#core';
import { checkAtStartup } from '../debug/check-at-startup.js';
import { ReloadEndpoint } from '../debug/reload-endpoint.js';
import { ErrorPageFilter } from '../filters/error-page.filter.js';
import { ModelAndViewFilter } from '../filters/model-and-view.filter.js';
import { StatusErrorFilter } from '../filters/status-error.filter.js';
import { Forms } from '../forms/forms.js';
import { connectHandlers, renderAtReply } from '../handlers/connect-handlers.js';
import { planHandlers, type HandlerPlan, type HandlersMode } from '../handlers/handler-plan.js';
import { RouteIndex } from '../handlers/route-index.js';
import { warnOfIgnoredViews } from '../handlers/result-warnings.js';
import { Enhancers } from '../nest-internals.js';
import { onMalformedUrl } from '../platform/malformed-url.js';
import { PlatformHost } from '../platform/platform-host.js';
import type { Platform } from '../platform/platform.js';
import { Responder } from '../rendering/responder.js';
import { addRenderer } from '../rendering/server-renderers.js';
import { ViewRenderer } from '../rendering/view-renderer.js';
import { AssetEndpoint } from './asset-endpoint.js';
import { FeatureGuard } from './feature.guard.js';
import { listFeatures } from './features.js';
import { HANDLERS } from './options.js';

/** Ties the view layer to an HTTP application's routes. An application context without HTTP never gets here. */
@Injectable()
export class Wiring {
  private plans: readonly HandlerPlan[] = [];
  private platform: Platform | undefined;

  constructor(
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
    @Inject(HANDLERS) private readonly mode: HandlersMode | null,
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
    @Inject(PlatformHost) private readonly platforms: PlatformHost,
    @Inject(ModulesContainer) private readonly modules: ModulesContainer,
    @Inject(Forms) private readonly forms: Forms,
    @Inject(Responder) private readonly responder: Responder,
    @Inject(ViewRenderer) private readonly renderer: ViewRenderer,
    @Inject(ReloadEndpoint) private readonly reloadEndpoint: ReloadEndpoint,
    @Inject(AssetEndpoint) private readonly assetEndpoint: AssetEndpoint,
  ) {}

  connect(): void {
    const globals = new Enhancers(this.config, this.modules);
    const mode = this.mode ?? 'all';
    this.platform = this.platforms.join();
    this.plans = planHandlers(this.discovery, mode);
    for (const plan of this.plans) if (plan.renderView && plan.answersWith) warnOfIgnoredViews(plan, this.runtime);
    const routes = new RouteIndex(this.plans);
    this.forms.connect(this.plans, globals, (context) => routes.find(context));
    const services = { platforms: this.platforms, forms: this.forms, warnsOfNames: this.mode === null };
    connectHandlers(this.plans, routes, globals, services, this.runtime);
    if (mode === 'explicit') renderAtReply(this.adapterHost.httpAdapter);
    const application = { renderer: this.renderer, runtime: this.runtime, platform: this.platform };
    addRenderer(this.adapterHost.httpAdapter.getInstance<object>(), application);
    if (listFeatures(this.modules).length > 0) globals.addFirstGuard(new FeatureGuard(this.runtime, this.platforms));
    // An application's catch-all filter would turn a guard's redirect into a 500.
    globals.addFilter(new ModelAndViewFilter(this.responder), 'first');
    globals.addFilter(new StatusErrorFilter(this.responder), 'last');
    const { errorViews, debug } = this.runtime.settings;
    if (errorViews || debug) globals.addFilter(new ErrorPageFilter(this.responder), 'last');
    this.reloadEndpoint.open();
    this.assetEndpoint.open();
  }

  /** Must run after Nest has registered its own not-found handler. */
  catchUnrouted(): void {
    if (!this.platform || !this.runtime.settings.errorViews) return;
    const answer = (error: () => Error) => (request: object, response: object) =>
      this.responder.tryErrorPage(request, response, error());
    if (this.runtime.globalPrefix.path) this.platform.onUnrouted?.(answer(() => new NotFoundException()));
    const adapter = this.adapterHost.httpAdapter;
    if (adapter.getType() !== 'fastify') return;
    onMalformedUrl(
      adapter.getHttpServer() as Server,
      answer(() => new BadRequestException('The URL has a malformed escape.')),
    );
  }

  /** Throws for a `@RenderView` or `@FormView` name that no request could ever resolve, and for what `checkViews` finds. */
  checkViewNames(): void {
    for (const { renderView, formView, label, views, controller } of this.plans) {
      const chain = this.runtime.featureChains.get(controller) ?? this.runtime.chain;
      const name = views !== 'none' && renderView?.name;
      if (name && chain.isHopeless(name)) throw chain.notFound(name, { origin: `in @RenderView on ${label}` });
      const page = formView?.view;
      if (page && !isUrlName(page) && chain.isHopeless(page))
        throw chain.notFound(page, { origin: `in @FormView on ${label}` });
    }
    checkAtStartup(this.runtime);
  }
}
