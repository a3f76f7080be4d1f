import { HttpException, Inject, Injectable, type ArgumentsHost } from '@nestjs/common';
import { BaseExceptionFilter, HttpAdapterHost } from '@nestjs/core';
import {
  Exchange,
  findErrorPage,
  isRecord,
  StatusError,
  toModelAndView,
  VIEW_RUNTIME,
  type ViewResult,
  type ViewRuntime,
} from '#core';
import { PlatformHost } from '../platform/platform-host.js';
import { logger, sendPage, toNestError } from './deliver.js';

/** Answers requests from places where nobody would catch an error, so none of its methods rejects. */
@Injectable()
export class Responder {
  constructor(
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
    @Inject(PlatformHost) private readonly platforms: PlatformHost,
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
  ) {}

  async send(
    request: object,
    response: object,
    result: ViewResult,
    origin: string,
    keepsStatus: boolean,
  ): Promise<void> {
    try {
      const state = this.platforms.stateOf(request, response);
      const { port } = state;
      // 201 is what Nest presets for a POST, not a wish.
      const handlerStatus = keepsStatus && port.status !== 201 ? port.status : undefined;
      const page = { ...toModelAndView(result), handlerStatus, source: { origin } };
      await sendPage(page, new Exchange(state), port);
    } catch (error) {
      await this.sendError(request, response, toNestError(error));
    }
  }

  /** Answers with an error page if they are on and there is one, and otherwise as Nest does. */
  async sendError(request: object, response: object, exception: unknown): Promise<void> {
    if (await this.tryErrorPage(request, response, exception)) return;
    try {
      // Nest's filter reads nothing of the host but the response.
      const host = { getArgByIndex: (index: number) => [request, response][index] } as ArgumentsHost;
      new BaseExceptionFilter(this.adapterHost.httpAdapter).catch(exception, host);
    } catch (replyError) {
      logger.error(replyError);
    }
  }

  /** Whether the request has been answered with an error page. */
  async tryErrorPage(request: object, response: object, exception: unknown): Promise<boolean> {
    try {
      return this.runtime.settings.errorViews === true && (await this.#sendErrorPage(request, response, exception));
    } catch (pageError) {
      logger.error(pageError);
      return false;
    }
  }

  async #sendErrorPage(request: object, response: object, exception: unknown): Promise<boolean> {
    const state = this.platforms.stateOf(request, response);
    const { port } = state;
    const exchange = new Exchange(state);
    const { status, message } = describeException(exception);
    const page = status >= 400 ? await findErrorPage(exchange, status, message) : undefined;
    if (!page) return false;
    // The handler may have described the answer that it failed to give.
    for (const name of ['Content-Type', 'Content-Disposition', 'Content-Length']) port.setHeader(name, undefined);
    await sendPage(page, exchange, port);
    const isReported = exception instanceof HttpException && exception.cause instanceof StatusError;
    if (status >= 500 && !isReported) logger.error(exception);
    return true;
  }
}

function describeException(exception: unknown): { status: number; message?: string } {
  if (exception instanceof HttpException) {
    const response = exception.getResponse();
    const given = isRecord(response) ? response.message : response;
    // ValidationPipe gives a list.
    return { status: exception.getStatus(), message: Array.isArray(given) ? given.join('; ') : exception.message };
  }
  // Body parsers and Fastify say in this way that the client is at fault.
  const { statusCode, message, expose, name } = isRecord(exception) ? exception : ({} as Record<string, unknown>);
  const isHttpError = typeof expose === 'boolean' || name === 'FastifyError' || !(exception instanceof Error);
  if (!isHttpError || typeof statusCode !== 'number' || statusCode < 400 || statusCode > 599) return { status: 500 };
  return { status: statusCode, message: expose !== false && typeof message === 'string' ? message : undefined };
}
