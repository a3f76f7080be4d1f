import type { IncomingMessage, ServerResponse } from 'node:http';
import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { answerReload, locate, RELOAD_PATH, VIEW_RUNTIME, type ViewRuntime } from '#core';
import { answerFirst } from '../platform/answer-first.js';

interface Fastify {
  get(url: string, options: object, handler: (request: unknown, reply: { callNotFound(): void }) => void): unknown;
}

/**
 * Serves the live reload script, and tells the script whether its page is stale. It comes before the application's
 * middleware, so that a login, a session, a rate limit or a request log never sees these requests. Without `debug` it
 * adds nothing.
 */
@Injectable()
export class ReloadEndpoint {
  private readonly startAnswering: (() => void) | undefined;

  constructor(
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
  ) {
    this.startAnswering =
      runtime.liveReload && answerFirst(adapterHost, (request, response) => this.answer(request, response));
  }

  /** Starts to answer. Call it once the global prefix is known. */
  open(): void {
    if (!this.startAnswering) return;
    this.startAnswering();
    const adapter = this.adapterHost.httpAdapter;
    if (adapter.getType() !== 'fastify') return;
    // Only a route can be kept out of Fastify's request log, so one is added. The request is answered before its
    // handler runs.
    for (const prefix of new Set(['', this.runtime.globalPrefix.path])) {
      const options = { logLevel: 'silent', schema: { hide: true } };
      adapter.getInstance<Fastify>().get(prefix + RELOAD_PATH, options, (_, reply) => reply.callNotFound());
    }
  }

  private answer({ method = 'GET', url = '/', httpVersionMajor }: IncomingMessage, response: ServerResponse): boolean {
    const { liveReload, globalPrefix } = this.runtime;
    if (!liveReload) return false;
    const { path, query } = locate({ method, url, mountPath: '' }, globalPrefix, undefined);
    if (path !== RELOAD_PATH) return false;
    const { contentType, body } = answerReload(liveReload, query);
    response.writeHead(200, {
      'Content-Type': contentType,
      'Content-Length': Buffer.byteLength(body),
      'Cache-Control': 'no-store',
      // A connection that is polled would never be idle, and a server that is closing waits until it is.
      ...(httpVersionMajor === 1 && { Connection: 'close' }),
    });
    response.end(body);
    return true;
  }
}
