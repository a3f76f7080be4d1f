import { Inject, Injectable } from '@nestjs/common';
import { DiscoveryService, ModuleRef } from '@nestjs/core';
import { startRuntime, VIEW_RUNTIME, type ViewRuntime } from '#core';
import { NunjucksViewResolver } from '#nunjucks';
import { collectResolvers } from './collect-resolvers.js';
import { OPTIONS, type ViewResolutionOptions } from './options.js';
import { beansOf, listProviders } from './singletons.js';

/** Builds the resolver chain, once, for whoever needs it first: the module's own hook or another provider's. */
@Injectable()
export class Startup {
  #running: Promise<void> | undefined;

  constructor(
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
    @Inject(OPTIONS) private readonly options: ViewResolutionOptions,
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(ModuleRef) private readonly moduleRef: ModuleRef,
  ) {}

  run(): Promise<void> {
    return (this.#running ??= this.#start());
  }

  async #start(): Promise<void> {
    const providers = listProviders(this.discovery);
    const entries = this.options.resolvers ?? [new NunjucksViewResolver()];
    await startRuntime(this.runtime, await collectResolvers(entries, providers, this.moduleRef), beansOf(providers));
  }
}
