import type { IncomingMessage, ServerResponse } from 'node:http';
import type { HttpAdapterHost } from '@nestjs/core';
import { onAdapter } from './on-adapter.js';

/** Answers a request with Node's own response, or returns `false` to leave it to the application. */
export type Answer = (request: IncomingMessage, response: ServerResponse) => boolean;

type Next = () => void;

interface TakesMiddleware {
  use(middleware: (request: IncomingMessage, response: ServerResponse, next: Next) => void): unknown;
}

interface TakesHooks {
  addHook(
    name: 'onRequest',
    hook: (request: { raw: IncomingMessage }, reply: { raw: ServerResponse; hijack(): unknown }, done: Next) => void,
  ): unknown;
}

/**
 * Takes a place for `answer` before the application's middleware, so that a login, a session or a rate limit never
 * sees its requests. It is asked only after the returned function has been called, which never happens in a module
 * that a later `forRoot` has replaced.
 */
export function answerFirst(host: HttpAdapterHost, answer: Answer): () => void {
  let isJoined = false;
  let isOpen = false;
  const join = (): void => {
    if (isJoined) return;
    isJoined = true;
    addTo(host.httpAdapter.getInstance(), (request, response) => isOpen && answer(request, response));
  };
  onAdapter(host, join);
  return () => {
    join();
    isOpen = true;
  };
}

function addTo(server: TakesHooks | TakesMiddleware, answer: Answer): void {
  // Once Fastify has `use`, the hook that runs middleware is older than any of ours could be.
  if ('use' in server) {
    server.use((request, response, next) => void (answer(request, response) || next()));
  } else {
    server.addHook('onRequest', (request, reply, done) => {
      if (answer(request.raw, reply.raw)) reply.hijack();
      done();
    });
  }
}
