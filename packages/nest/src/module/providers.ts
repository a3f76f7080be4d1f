import type { Provider } from '@nestjs/common';
import { hasMethod, invalidOption } from '#core';
import {
  checkMadeOptions,
  isResolver,
  OPTIONS,
  type ResolverEntry,
  type ViewResolutionModuleAsyncOptions,
  type ViewResolutionOptions,
  type ViewResolutionOptionsFactory,
} from './options.js';

/** The options, and their classes and factories as real providers, which Nest creates and a test can override. */
export function syncProviders(options: ViewResolutionOptions): Provider[] {
  const resolvers = options.resolvers?.map((entry): ResolverEntry => {
    return typeof entry === 'function' || isResolver(entry) ? entry : { provide: Symbol('ViewResolver'), ...entry };
  });
  const providers = resolvers?.filter((entry) => !isResolver(entry)) ?? [];
  return [{ provide: OPTIONS, useValue: { ...options, resolvers } }, ...(providers as Provider[])];
}

export function asyncProviders({
  useFactory,
  inject,
  useClass,
  useExisting,
}: ViewResolutionModuleAsyncOptions): Provider[] {
  const make = async (...dependencies: unknown[]): Promise<ViewResolutionOptions> =>
    checkMadeOptions(await (useFactory ? useFactory(...dependencies) : ask(dependencies[0])));
  const source = useClass ?? useExisting;
  return [{ provide: OPTIONS, useFactory: make, inject: source ? [source] : inject }, ...(useClass ? [useClass] : [])];
}

function ask(factory: unknown): ViewResolutionOptions | Promise<ViewResolutionOptions> {
  if (hasMethod(factory, 'createViewResolutionOptions')) {
    return (factory as ViewResolutionOptionsFactory).createViewResolutionOptions();
  }
  throw invalidOption('The provider in "useClass" or "useExisting" needs the method createViewResolutionOptions().');
}
