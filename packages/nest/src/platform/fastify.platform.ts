import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import {
  assignModel,
  mergeHeader,
  type Body,
  type Dispatch,
  type HeaderValue,
  type Model,
  type PlatformRequest,
  type PlatformResponse,
  type TargetResponse,
} from '#core';
import { addHooks } from './fastify-hooks.js';
import { holdsCookiesBack } from './fastify-internals.js';
import { urlBeforeRewriteOf } from './fastify-rewrite.js';
import type { FastifyInstance, FastifyReply, FastifyRequest } from './fastify-types.js';
import { NodePort } from './node-port.js';
import { joinLocals, type Platform } from './platform.js';
import { flushHeaders } from './send-stream.js';
import { createTargetRequest } from './target-request.js';
import { captureResponse } from './target-response.js';

/** Joins a Fastify instance, and adds the hooks that forwards and request attributes need. */
export function createFastifyPlatform(fastify: FastifyInstance): Platform {
  addHooks(fastify);
  return {
    portOf(request, response) {
      const rawRequest = (request as Partial<FastifyRequest>).raw ?? (request as IncomingMessage);
      const raw = (response as Partial<FastifyReply>).raw;
      const Port = raw ? ReplyPort : MiddlewarePort;
      return new Port(
        fastify,
        request as PlatformRequest,
        response as PlatformResponse,
        rawRequest,
        raw ?? (response as ServerResponse),
      );
    },
  };
}

/** Nest middleware, and the filters of its exceptions, get Node's own request and response. */
class MiddlewarePort extends NodePort {
  readonly mountPath = '';

  constructor(
    private readonly fastify: FastifyInstance,
    request: PlatformRequest,
    response: PlatformResponse,
    rawRequest: IncomingMessage,
    rawResponse: ServerResponse,
  ) {
    super(request, response, rawRequest, rawResponse);
  }

  get urlBeforeRewrite(): string | undefined {
    return urlBeforeRewriteOf(this.rawRequest);
  }

  get attributes(): Model {
    return joinLocals(this.response, this.rawResponse);
  }

  async route(dispatch: Dispatch): Promise<TargetResponse> {
    const request = await createTargetRequest(this.rawRequest, dispatch);
    const locals = assignModel({}, this.attributes);
    return captureResponse(request, this, (response) =>
      this.fastify.routing(request, Object.assign(response, { locals })),
    );
  }
}

/** The port of a handler, guard or filter, which gets Fastify's request and reply. */
class ReplyPort extends MiddlewarePort {
  private get reply(): FastifyReply {
    return this.response as FastifyReply;
  }

  override get setsCookie(): boolean {
    return super.setsCookie || holdsCookiesBack(this.reply);
  }

  override getHeader(name: string): HeaderValue | undefined {
    const value = this.reply.getHeader(name);
    // The reply's header would replace one that middleware set on the raw response.
    return value === undefined ? value : mergeHeader(name, super.getHeader(name), value);
  }

  override setHeader(name: string, value: HeaderValue | undefined): void {
    if (value === undefined || name.toLowerCase() === 'set-cookie') {
      this.reply.removeHeader(name);
      super.setHeader(name, undefined);
    }
    // Fastify adds later cookies to the array that it is given.
    if (value !== undefined) this.reply.header(name, typeof value === 'object' ? [...value] : value);
  }

  override send(body: Body | undefined): void {
    if (!(body instanceof Readable)) return void this.reply.send(body);
    const length = this.getHeader('content-length');
    if (length === undefined) this.rawResponse.once('pipe', () => flushHeaders(this.rawResponse));
    // @fastify/compress would compress even an empty stream.
    this.reply.send(String(length) === '0' ? undefined : body);
  }
}
