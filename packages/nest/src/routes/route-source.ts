import type { Type } from '@nestjs/common';
import { MetadataScanner, type ApplicationConfig, type ModulesContainer } from '@nestjs/core';
import { RouteTable, type RouteDefinition } from '#core';
import { globalPrefixOf, httpMethodOf, isRouteHandler, RoutePaths } from '../nest-internals.js';

/**
 * Gives the application's route table, which is built when it is first needed. A provider may ask before `main.ts` has
 * set the prefix or versioning, so it is built again if those change.
 */
export function routeSourceOf(modules: ModulesContainer, config: ApplicationConfig): () => RouteTable {
  const paths = new RoutePaths(config, modules);
  let known: { table: RouteTable; settings: readonly unknown[] } | undefined;
  return () => {
    const { settings } = paths;
    if (!known?.settings.every((value, index) => value === settings[index])) {
      known = { settings, table: new RouteTable(listRoutes(modules, paths), globalPrefixOf(config).path) };
    }
    return known.table;
  };
}

function listRoutes(modules: ModulesContainer, paths: RoutePaths): RouteDefinition[] {
  const scanner = new MetadataScanner();
  const definitions: RouteDefinition[] = [];
  for (const { metatype: module, controllers } of modules.values()) {
    for (const { metatype } of controllers.values()) {
      const controller = metatype as Type;
      const prototype = controller.prototype as object;
      for (const method of scanner.getAllMethodNames(prototype)) {
        const handler: unknown = Reflect.get(prototype, method);
        if (!isRouteHandler(handler)) continue;
        definitions.push({
          module: module.name,
          controller,
          method,
          httpMethod: httpMethodOf(handler),
          paths: paths.of(module, controller, handler),
        });
      }
    }
  }
  return definitions;
}
