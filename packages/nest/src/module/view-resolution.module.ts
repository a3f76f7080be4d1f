import { Inject, Module, type DynamicModule, type Provider } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { PlatformHost } from '../platform/platform-host.js';
import { Responder } from '../rendering/responder.js';
import { ViewRenderer } from '../rendering/view-renderer.js';
import {
  checkAsyncOptions,
  checkModuleOptions,
  HANDLERS,
  type ViewResolutionModuleAsyncOptions,
  type ViewResolutionModuleOptions,
} from './options.js';
import { asyncProviders, syncProviders } from './providers.js';
import { runtimeProvider } from './runtime.provider.js';
import { Startup } from './startup.js';
import { StrayPages } from './stray-pages.js';
import { Wiring } from './wiring.js';

/**
 * Makes view names, `ModelAndView`s and `View`s the results of handlers. Import it once; it is global.
 *
 * @example
 * ViewResolutionModule.forRoot({ resolvers: [new NunjucksViewResolver({ root: 'views' })] });
 */
@Module({})
export class ViewResolutionModule {
  readonly #startup: Startup;
  readonly #wiring: Wiring;

  /** @internal */
  constructor(@Inject(Startup) startup: Startup, @Inject(Wiring) wiring: Wiring) {
    this.#startup = startup;
    this.#wiring = wiring;
  }

  /** Without options, renders `views/<name>.njk` under the working directory. */
  static forRoot(options: ViewResolutionModuleOptions = {}): DynamicModule {
    checkModuleOptions(options);
    return define(options, syncProviders(options));
  }

  /** Takes the options from a factory, which can inject providers such as a configuration service. */
  static forRootAsync(options: ViewResolutionModuleAsyncOptions): DynamicModule {
    checkAsyncOptions(options);
    return define(options, asyncProviders(options));
  }

  /** @internal Nest calls this after `main.ts` has added its global enhancers, and before it registers the routes. */
  configure(): void {
    this.#wiring.connect();
  }

  /** @internal */
  async onModuleInit(): Promise<void> {
    await this.#startup.run();
    this.#wiring.checkViewNames();
  }

  /** @internal */
  onApplicationBootstrap(): void {
    this.#wiring.catchUnrouted();
  }
}

function define({ imports = [], handlers }: ViewResolutionModuleAsyncOptions, providers: Provider[]): DynamicModule {
  const own = [runtimeProvider, PlatformHost, Responder, Startup, StrayPages, ViewRenderer, Wiring];
  return {
    module: ViewResolutionModule,
    global: true,
    imports: [DiscoveryModule, ...imports],
    providers: [{ provide: HANDLERS, useValue: handlers ?? null }, ...own, ...providers],
    exports: [ViewRenderer],
  };
}
