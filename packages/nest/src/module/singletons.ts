import { Scope } from '@nestjs/common';
import type { DiscoveryService } from '@nestjs/core';
import type { BeanToken } from '#core';

export interface ProviderInfo {
  readonly token: BeanToken;
  readonly name: string;
  /** For a provider that is no singleton, only a stand-in with its class's methods. */
  readonly instance: unknown;
  readonly isSingleton: boolean;
}

export function listProviders(discovery: DiscoveryService): ProviderInfo[] {
  return discovery.getProviders().map((wrapper) => {
    const token = wrapper.token as BeanToken;
    const isSingleton = wrapper.scope !== Scope.TRANSIENT && wrapper.isDependencyTreeStatic();
    const instance: unknown = wrapper.instance;
    return { token, name: beanNameOf(token, instance), instance, isSingleton };
  });
}

/** A string token, or else the class's name with a lower-case first letter. */
export function beanNameOf(token: unknown, instance: unknown): string {
  if (typeof token === 'string') return token;
  const name = typeof token === 'function' ? token.name : (classOf(instance)?.name ?? '');
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/** Asks the prototype, since a provider may be a proxy that answers to any name, or throws outside a request. */
export function classOf(instance: unknown): { name: string; prototype: object } | undefined {
  if (typeof instance !== 'object' || instance === null) return undefined;
  return (Object.getPrototypeOf(instance) as { constructor?: { name: string; prototype: object } } | null)?.constructor;
}

/** The providers that templates can be given, by name. */
export function beansOf(providers: readonly ProviderInfo[]): Map<string, BeanToken> {
  const named = providers.filter(({ token, isSingleton }) => isSingleton && typeof token !== 'symbol');
  return new Map(named.map(({ name, token }) => [name, token]));
}
