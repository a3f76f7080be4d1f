import { Inject, Module, type DynamicModule, type Provider } from '@nestjs/common';
import { DiscoveryModule, ModuleRef, ModulesContainer } from '@nestjs/core';
import { logger } from '../logger.js';
import { listModules } from '../nest-internals.js';
import { Forms } from '../forms/forms.js';
import { ReloadEndpoint } from '../debug/reload-endpoint.js';
import { PlatformHost } from '../platform/platform-host.js';
import { READINESS } from '../rendering/readiness.js';
import { rendererClasses } from '../rendering/renderer-tokens.js';
import { Responder } from '../rendering/responder.js';
import { ViewRenderer } from '../rendering/view-renderer.js';
import { AssetEndpoint } from './asset-endpoint.js';
import { defineFeature } from './features.js';
import {
  checkAsyncOptions,
  checkFeatureOptions,
  type ViewResolutionFeatureOptions,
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
  private readonly startup: Startup;
  private readonly wiring: Wiring;
  /** Of several `forRoot`s, only the last is connected. */
  private readonly isSuperseded: boolean;

  /** @internal */
  constructor(
    @Inject(Startup) startup: Startup,
    @Inject(Wiring) wiring: Wiring,
    @Inject(ModulesContainer) modules: ModulesContainer,
    @Inject(ModuleRef) moduleRef: ModuleRef,
  ) {
    this.startup = startup;
    this.wiring = wiring;
    this.isSuperseded =
      listModules(modules).findLast(({ type }) => type === ViewResolutionModule)?.moduleRef !== moduleRef;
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

  /**
   * Resolvers that are asked first for the controllers of the importing module, and for no others.
   *
   * @example
   * ```ts
   * ViewResolutionModule.forFeature({ resolvers: [new NunjucksViewResolver({ root: 'views/admin' })] });
   * ```
   */
  static forFeature(options: ViewResolutionFeatureOptions): DynamicModule {
    checkFeatureOptions(options);
    return defineFeature(options);
  }

  /** @internal Nest calls this after `main.ts` has added its global enhancers, and before it registers the routes. */
  configure(): void {
    if (!this.isSuperseded) this.wiring.connect();
  }

  /** @internal */
  async onModuleInit(): Promise<void> {
    if (this.isSuperseded) {
      logger.warn(
        'ViewResolutionModule.forRoot() is imported more than once, and only the last one counts. Import it once, and ' +
          'give a module its own resolvers with ViewResolutionModule.forFeature({ resolvers }).',
      );
    }
    // A superseded module still starts, since a provider may have been given its renderer.
    await this.startup.run();
    this.wiring.checkViewNames();
  }

  /** @internal */
  onApplicationBootstrap(): void {
    this.wiring.catchUnrouted();
  }
}

function define({ imports = [], handlers }: ViewResolutionModuleAsyncOptions, providers: Provider[]): DynamicModule {
  const own = [
    runtimeProvider,
    AssetEndpoint,
    Forms,
    PlatformHost,
    ReloadEndpoint,
    Responder,
    Startup,
    StrayPages,
    ViewRenderer,
    Wiring,
  ];
  return {
    module: ViewResolutionModule,
    global: true,
    imports: [DiscoveryModule, ...imports],
    // Getters, since the other build of this library may be loaded between this call and start-up.
    get providers() {
      const aliases = [...rendererClasses].filter((type) => type !== ViewRenderer);
      return [
        { provide: HANDLERS, useValue: handlers ?? null },
        { provide: READINESS, useExisting: Startup },
        ...aliases.map((provide) => ({ provide, useExisting: ViewRenderer })),
        ...own,
        ...providers,
      ];
    },
    get exports() {
      return [...rendererClasses];
    },
  };
}
