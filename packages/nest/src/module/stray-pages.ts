import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { quote, SERIALIZED, VIEW_RUNTIME, type ViewRuntime } from '#core';

/** Says in the log why a client got no page, when a `ModelAndView` became JSON on a route without our interceptor. */
@Injectable()
export class StrayPages implements OnModuleInit, OnModuleDestroy {
  constructor(@Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime) {}

  onModuleInit(): void {
    SERIALIZED.subscribe(this.report);
  }

  onModuleDestroy(): void {
    SERIALIZED.unsubscribe(this.report);
  }

  private readonly report = (view: unknown): void =>
    this.runtime.warnOnce(
      `A ModelAndView for ${quote(String(view))} was turned into JSON, so its model and flash were left out. To have it ` +
        "rendered, return it by itself from a handler with @ViewController or @RenderView, or set handlers: 'explicit'.",
    );
}
