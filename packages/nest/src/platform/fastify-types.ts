import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Body, HeaderValue, Model } from '#core';

// The members of Fastify's objects that are used here. Declaring them avoids a dependency on Fastify's types.

/** Fastify's wrapper of Node's request. */
export interface FastifyRequest {
  readonly raw: IncomingMessage;
  /** Assigning to it leaves Node's headers alone, and lays the value over them. */
  headers: IncomingHttpHeaders;
  /** What was last assigned to `headers`. */
  readonly additionalHeaders?: IncomingHttpHeaders;
}

/** Fastify's wrapper of Node's response. */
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

/** A Fastify application. */
export interface FastifyInstance {
  after(callback: () => void): unknown;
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
