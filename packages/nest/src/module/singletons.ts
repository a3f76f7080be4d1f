import type { DiscoveryService } from '@nestjs/core';
import type { BeanToken } from '#core';
import { readProviders, type ProviderFacts } from '../nest-internals.js';

export interface ProviderInfo extends Omit<ProviderFacts, 'token'> {
  readonly token: BeanToken;
  /** Its bean name. */
  readonly name: string;
}

export function listProviders(discovery: DiscoveryService): ProviderInfo[] {
  return readProviders(discovery).map((facts) => ({
    ...facts,
    token: facts.token as BeanToken,
    name: beanNameOf(facts.token, facts.instance),
  }));
}

/** A string token, or else the class's name with a lower-case first letter. */
export function beanNameOf(token: unknown, instance: unknown): string {
  if (typeof token === 'string') return token;
  const name = typeof token === 'function' ? token.name : (classOf(instance)?.name ?? '');
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/**
 * Reads the class from the prototype, since a provider may be a proxy that has every property, or that throws outside a
 * request.
 */
export function classOf(instance: unknown): { name: string; prototype: object } | undefined {
  if (typeof instance !== 'object' || instance === null) return undefined;
  return (Object.getPrototypeOf(instance) as { constructor?: { name: string; prototype: object } } | null)?.constructor;
}

/** The providers that templates can be given, by name. */
export function beansOf(providers: readonly ProviderInfo[]): Map<string, BeanToken> {
  const named = providers.filter(({ token, isSingleton }) => isSingleton && typeof token !== 'symbol');
  return new Map(named.map(({ name, token }) => [name, token]));
}
