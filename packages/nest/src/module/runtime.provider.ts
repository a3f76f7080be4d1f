import type { FactoryProvider } from '@nestjs/common';
import { ApplicationConfig, ModuleRef } from '@nestjs/core';
import { VIEW_RUNTIME, ViewRuntime } from '../../../core/src/index.js';
import { nunjucksEngine } from '../../../nunjucks/src/index.js';
import { globalPrefixOf } from '../nest-internals.js';
import { logger } from '../rendering/deliver.js';
import { OPTIONS, type ViewResolutionOptions } from './options.js';

export const runtimeProvider: FactoryProvider<ViewRuntime> = {
  provide: VIEW_RUNTIME,
  inject: [OPTIONS, ModuleRef, ApplicationConfig],
  useFactory: (options: ViewResolutionOptions, moduleRef: ModuleRef, config: ApplicationConfig) =>
    new ViewRuntime(
      { ...options, engines: { njk: nunjucksEngine(), ...options.engines } },
      { get: (token) => moduleRef.get(token, { strict: false }), globalPrefix: globalPrefixOf(config), log: logger },
    ),
};
