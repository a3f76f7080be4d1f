import { Inject, Injectable } from '@nestjs/common';
import { DiscoveryService, ModuleRef } from '@nestjs/core';
import { VIEW_RUNTIME, type ViewRuntime } from '../../../core/src/index.js';
import { NunjucksViewResolver } from '../../../nunjucks/src/index.js';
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
    await this.runtime.start(await collectResolvers(entries, providers, this.moduleRef), beansOf(providers));
  }
}
