import type { IncomingMessage, ServerResponse } from 'node:http';
import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { answerReload, locate, RELOAD_PATH, VIEW_RUNTIME, type ViewRuntime } from '#core';
import { onAdapter } from '../platform/on-adapter.js';

type Next = () => void;

interface TakesMiddleware {
  use(middleware: (request: IncomingMessage, response: ServerResponse, next: Next) => void): unknown;
}

interface Fastify {
  addHook(
    name: 'onRequest',
    hook: (request: { raw: IncomingMessage }, reply: { raw: ServerResponse; hijack(): unknown }, done: Next) => void,
  ): unknown;
  get(url: string, options: object, handler: (request: unknown, reply: { callNotFound(): void }) => void): unknown;
}

/**
 * Serves the live reload script and answers its questions. It comes before the application's middleware, so that a
 * login, a session, a rate limit or a request log never sees them. Without `debug` it adds nothing.
 */
@Injectable()
export class ReloadEndpoint {
  private isJoined = false;
  /** Stays false in a module that a later `forRoot` has replaced. */
  private isOpen = false;

  constructor(
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
  ) {
    onAdapter(adapterHost, () => this.join());
  }

  /** Starts to answer. Call it once the global prefix is known. */
  open(): void {
    if (!this.runtime.liveReload) return;
    this.join();
    this.isOpen = true;
    const adapter = this.adapterHost.httpAdapter;
    if (adapter.getType() !== 'fastify') return;
    // Only a route can be kept out of Fastify's request log. Its handler is never reached.
    for (const prefix of new Set(['', this.runtime.globalPrefix.path])) {
      const options = { logLevel: 'silent', schema: { hide: true } };
      adapter.getInstance<Fastify>().get(prefix + RELOAD_PATH, options, (_, reply) => reply.callNotFound());
    }
  }

  private join(): void {
    if (this.isJoined || !this.runtime.liveReload) return;
    this.isJoined = true;
    const instance = this.adapterHost.httpAdapter.getInstance<Fastify | TakesMiddleware>();
    // Once Fastify has `use`, the hook that runs middleware is older than any of ours could be.
    if ('use' in instance) {
      instance.use((request, response, next) => void (this.answer(request, response) || next()));
    } else {
      instance.addHook('onRequest', (request, reply, done) => {
        if (this.answer(request.raw, reply.raw)) reply.hijack();
        done();
      });
    }
  }

  private answer({ method = 'GET', url = '/', httpVersionMajor }: IncomingMessage, response: ServerResponse): boolean {
    const { liveReload, globalPrefix } = this.runtime;
    if (!liveReload || !this.isOpen) return false;
    const { path, query } = locate({ method, url, mountPath: '' }, globalPrefix, undefined);
    if (path !== RELOAD_PATH) return false;
    const { contentType, body } = answerReload(liveReload, query);
    response.writeHead(200, {
      'Content-Type': contentType,
      'Content-Length': Buffer.byteLength(body),
      'Cache-Control': 'no-store',
      // A connection that is asked again and again would never be idle, and a closing server waits for that.
      ...(httpVersionMajor === 1 && { Connection: 'close' }),
    });
    response.end(body);
    return true;
  }
}
