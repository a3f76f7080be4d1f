import type { FactoryProvider } from '@nestjs/common';
import { ApplicationConfig, ModuleRef } from '@nestjs/core';
import { createRuntime, VIEW_RUNTIME, type ViewRuntime } from '#core';
import { nunjucksEngine } from '#nunjucks';
import { globalPrefixOf } from '../nest-internals.js';
import { logger } from '../rendering/deliver.js';
import { OPTIONS, type ViewResolutionOptions } from './options.js';

export const runtimeProvider: FactoryProvider<ViewRuntime> = {
  provide: VIEW_RUNTIME,
  inject: [OPTIONS, ModuleRef, ApplicationConfig],
  useFactory: (options: ViewResolutionOptions, moduleRef: ModuleRef, config: ApplicationConfig) =>
    createRuntime(
      { ...options, engines: { njk: nunjucksEngine(), ...options.engines } },
      { get: (token) => moduleRef.get(token, { strict: false }), globalPrefix: globalPrefixOf(config), log: logger },
    ),
};
