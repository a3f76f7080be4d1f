import type { CanActivate, ExecutionContext } from '@nestjs/common';
import type { ViewRuntime } from '#core';
import type { PlatformHost } from '../platform/platform-host.js';

/**
 * Notes the resolvers of the controller's module on the request. It refuses nothing: it is a guard so that it runs
 * before the others, whose exceptions may become that module's views too.
 */
export class FeatureGuard implements CanActivate {
  constructor(
    private readonly runtime: ViewRuntime,
    private readonly platforms: PlatformHost,
  ) {}

  canActivate(context: ExecutionContext): true {
    const chain = context.getType() === 'http' ? this.runtime.featureChains.get(context.getClass()) : undefined;
    if (chain) this.platforms.stateOf(context.getArgByIndex(0), context.getArgByIndex(1)).featureChain = chain;
    return true;
  }
}
