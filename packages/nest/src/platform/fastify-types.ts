import type { IncomingHttpHeaders, IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Body, HeaderValue, Model } from '#core';

// The little of Fastify that is used here, so that its package is not needed, even for types.

export interface FastifyRequest {
  readonly raw: IncomingMessage;
  headers: IncomingHttpHeaders;
}

export interface FastifyReply {
  readonly raw: ServerResponse;
  statusCode: number;
  locals?: Model | null;
  getHeader(name: string): HeaderValue | undefined;
  header(name: string, value: HeaderValue): unknown;
  removeHeader(name: string): unknown;
  send(body?: Body): unknown;
}

type Done = () => void;

export interface FastifyInstance {
  readonly server: Server;
  routing(request: IncomingMessage, response: ServerResponse): void;
  addHook(
    name: 'onRequest' | 'preValidation',
    hook: (request: FastifyRequest, reply: FastifyReply, done: Done) => void,
  ): unknown;
  addHook(
    name: 'preParsing',
    hook: (request: FastifyRequest, reply: FastifyReply, payload: unknown, done: Done) => void,
  ): unknown;
}
