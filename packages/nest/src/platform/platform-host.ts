import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { invalidOption, RequestState, VIEW_RUNTIME, type ViewRuntime } from '#core';
import { onAdapter } from './on-adapter.js';
import { createExpressPlatform } from './express.platform.js';
import { createFastifyPlatform } from './fastify.platform.js';
import type { Platform } from './platform.js';
import { findState, keepState, type NodeRequestState } from './request-state.js';

/**
 * Adds our middleware and hooks to Express or Fastify as soon as the adapter exists, so that they come before those of
 * plugins.
 */
@Injectable()
export class PlatformHost {
  private platform: Platform | undefined;

  constructor(
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
  ) {
    onAdapter(adapterHost, () => this.join());
  }

  /** The one state of a request, made when it is first asked for. */
  stateOf(request: object, response: object): NodeRequestState {
    const state = findState(request);
    if (state?.runtime !== this.runtime) {
      const port = this.join().portOf(request, response);
      return keepState(request, new RequestState(this.runtime, port) as NodeRequestState);
    }
    if (state.port.response !== response) state.port = this.join().portOf(request, response);
    return state;
  }

  join(): Platform {
    if (this.platform) return this.platform;
    const adapter = this.adapterHost.httpAdapter;
    const type = adapter.getType();
    if (type === 'express') return (this.platform = createExpressPlatform(adapter.getInstance()));
    if (type === 'fastify') return (this.platform = createFastifyPlatform(adapter.getInstance()));
    throw invalidOption(`ViewResolutionModule works on Express and Fastify, and this application runs on "${type}".`);
  }
}
