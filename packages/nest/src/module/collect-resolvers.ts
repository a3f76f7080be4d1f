import type { InjectionToken } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import { describeValue, invalidOption, type ViewResolver } from '#core';
import { logger } from '../logger.js';
import { isResolver, type ResolverEntry, type ResolverFactory } from './options.js';
import { beanNameOf, classOf, type ProviderInfo } from './singletons.js';

/** The listed resolvers and then those among `discoverable`, each once, with their bean names. */
export async function collectResolvers(
  entries: readonly ResolverEntry[],
  providers: readonly ProviderInfo[],
  discoverable: readonly ProviderInfo[],
  moduleRef: ModuleRef,
): Promise<Map<ViewResolver, string>> {
  const resolvers = new Map<ViewResolver, string>();
  // A class that two modules provide has two instances, and is still one resolver.
  const tokens = new Set<unknown>();
  const add = (resolver: ViewResolver, token: unknown): void => {
    if (!resolvers.has(resolver) && !tokens.has(token)) resolvers.set(resolver, beanNameOf(token, resolver));
    if (typeof token === 'function') tokens.add(token);
  };

  for (const entry of entries) {
    const token = typeof entry === 'function' ? entry : (entry as ResolverFactory).provide;
    add(isResolver(entry) ? entry : await obtain(entry, token, providers, moduleRef), token);
  }
  for (const { token, name, instance, isSingleton } of discoverable) {
    if (!hasResolverMethod(instance)) continue;
    if (isSingleton) add(instance, token);
    else logger.warn(`The provider "${name}" has resolveViewName but is no singleton, so it is not in the chain.`);
  }
  return resolvers;
}

/**
 * Uses Nest's provider for the entry if there is one, and otherwise creates the resolver. `forRootAsync` learns of its
 * resolvers too late to register them as providers.
 */
async function obtain(
  entry: Exclude<ResolverEntry, ViewResolver>,
  token: InjectionToken | undefined,
  providers: readonly ProviderInfo[],
  moduleRef: ModuleRef,
): Promise<ViewResolver> {
  const label = typeof entry === 'function' ? entry.name : 'A factory';
  const provided = providers.find((provider) => provider.token === token);
  if (provided && !provided.isSingleton) {
    throw invalidOption(`${label} in "resolvers" must be a singleton. A resolver finds the request in its context.`);
  }
  let made = provided?.instance;
  if (!provided) made = await (typeof entry === 'function' ? moduleRef.create(entry) : callFactory(entry, moduleRef));
  if (isResolver(made)) return made;
  throw invalidOption(`${label} in "resolvers" gave ${describeValue(made)}, which has no resolveViewName().`);
}

function callFactory({ useFactory, inject = [] }: ResolverFactory, moduleRef: ModuleRef): unknown {
  const dependencies = inject.map((dependency): unknown => {
    const { token, optional } = typeof dependency === 'object' ? dependency : { token: dependency, optional: false };
    try {
      return moduleRef.get(token, { strict: false });
    } catch (error) {
      if (optional) return undefined;
      throw error;
    }
  });
  return useFactory(...dependencies);
}

function hasResolverMethod(instance: unknown): instance is ViewResolver {
  if (typeof instance !== 'object' || instance === null) return false;
  const own: unknown = Object.getOwnPropertyDescriptor(instance, 'resolveViewName')?.value;
  return typeof own === 'function' || isResolver(classOf(instance)?.prototype);
}
