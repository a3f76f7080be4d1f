import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { VIEW_RUNTIME, type ViewRuntime } from '#core';
import { answerFirst } from '../platform/answer-first.js';

/** Serves the assets, before the application's middleware and guards. Without the option it adds nothing. */
@Injectable()
export class AssetEndpoint {
  private readonly startAnswering: (() => void) | undefined;

  constructor(
    @Inject(HttpAdapterHost) adapterHost: HttpAdapterHost,
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
  ) {
    const { assets } = runtime;
    this.startAnswering = assets && answerFirst(adapterHost, (request, response) => assets.answer(request, response));
  }

  /** Starts to answer. Call it once the global prefix is known. */
  open(): void {
    this.startAnswering?.();
    this.runtime.assets?.warnOfHiddenRoutes();
  }
}
