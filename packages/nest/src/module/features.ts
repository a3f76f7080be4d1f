import type { DynamicModule, Type } from '@nestjs/common';
import type { ModuleRef, ModulesContainer } from '@nestjs/core';
import { listModules } from '../nest-internals.js';
import type { ResolverEntry, ViewResolutionFeatureOptions } from './options.js';

const FEATURE = Symbol.for('nest-view-resolution.feature');

/** A module that has imported `forFeature`. */
export interface Feature {
  readonly entries: readonly ResolverEntry[];
  readonly controllers: readonly Type[];
  /** The module's own, so that a resolver class can inject the module's providers. */
  readonly moduleRef: ModuleRef;
}

/** An empty module that carries the options. Each call makes a new class, so Nest never merges two features. */
export function defineFeature(options: ViewResolutionFeatureOptions): DynamicModule {
  return {
    module: class ViewResolutionFeatureModule {
      static readonly [FEATURE] = options;
    },
  };
}

/** The application's modules that import `forFeature`, once or several times. */
export function listFeatures(modules: ModulesContainer): Feature[] {
  return listModules(modules).flatMap(({ imports, controllers, moduleRef }) => {
    const entries = imports.flatMap(
      (type) => (type as { [FEATURE]?: ViewResolutionFeatureOptions })[FEATURE]?.resolvers ?? [],
    );
    return entries.length > 0 ? { entries, controllers, moduleRef } : [];
  });
}
