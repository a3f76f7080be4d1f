import type { FactoryProvider } from '@nestjs/common';
import { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import { createRuntime, VIEW_RUNTIME, type AssetOptions, type ViewRuntime } from '#core';
import { nunjucksEngine } from '#nunjucks';
import { globalPrefixOf } from '../nest-internals.js';
import { logger } from '../logger.js';
import { OPTIONS, type ViewResolutionOptions } from './options.js';
import { routeSourceOf } from '../routes/route-source.js';

export const runtimeProvider: FactoryProvider<ViewRuntime> = {
  provide: VIEW_RUNTIME,
  inject: [OPTIONS, ModuleRef, ApplicationConfig, ModulesContainer],
  useFactory: (
    options: ViewResolutionOptions,
    moduleRef: ModuleRef,
    config: ApplicationConfig,
    modules: ModulesContainer,
  ) => {
    const runtime = createRuntime(
      { ...options, engines: { njk: nunjucksEngine(), ...options.engines } },
      {
        get: (token) => moduleRef.get(token, { strict: false }),
        globalPrefix: globalPrefixOf(config),
        routes: routeSourceOf(modules, config),
        log: logger,
      },
    );
    return options.assets ? addAssets(runtime, options.assets) : runtime;
  },
};

async function addAssets(runtime: ViewRuntime, options: AssetOptions): Promise<ViewRuntime> {
  const { createAssets } = await import('#assets');
  runtime.assets = createAssets(options, runtime);
  return runtime;
}
