import { Inject, Injectable } from '@nestjs/common';
import { DiscoveryService, ModuleRef, ModulesContainer } from '@nestjs/core';
import { startFeature, startRuntime, VIEW_RUNTIME, type ViewRuntime } from '#core';
import { NunjucksViewResolver } from '#nunjucks';
import type { Readiness } from '../rendering/readiness.js';
import { collectResolvers } from './collect-resolvers.js';
import { listFeatures } from './features.js';
import { OPTIONS, type ViewResolutionOptions } from './options.js';
import { beansOf, listProviders } from './singletons.js';

/** Builds the resolver chain, once, for whoever needs it first: the module's own hook or another provider's. */
@Injectable()
export class Startup implements Readiness {
  private running: Promise<void> | undefined;

  constructor(
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
    @Inject(OPTIONS) private readonly options: ViewResolutionOptions,
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(ModuleRef) private readonly moduleRef: ModuleRef,
    @Inject(ModulesContainer) private readonly modules: ModulesContainer,
  ) {}

  run(): Promise<void> {
    return (this.running ??= this.start());
  }

  private async start(): Promise<void> {
    const providers = listProviders(this.discovery);
    const entries = this.options.resolvers ?? [new NunjucksViewResolver()];
    const features = [];
    for (const { entries, controllers, moduleRef } of listFeatures(this.modules)) {
      features.push({ controllers, resolvers: await collectResolvers(entries, providers, [], moduleRef) });
    }
    // A provider that a feature lists is for that feature alone.
    const taken = new Set<unknown>(features.flatMap(({ resolvers }) => [...resolvers.keys()]));
    const discoverable = providers.filter(({ instance }) => !taken.has(instance));
    const resolvers = await collectResolvers(entries, providers, discoverable, this.moduleRef);
    await startRuntime(this.runtime, resolvers, beansOf(providers));
    for (const feature of features) await startFeature(this.runtime, feature.resolvers, feature.controllers);
  }
}
