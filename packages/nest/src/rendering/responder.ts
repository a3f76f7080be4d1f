import { HttpException, Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import {
  Exchange,
  findErrorPage,
  StatusError,
  toModelAndView,
  VIEW_RUNTIME,
  type ViewResult,
  type ViewRuntime,
} from '#core';
import { mistakeIn, sendDebugPage } from '../debug/debug-page.js';
import { PlatformHost } from '../platform/platform-host.js';
import type { NodeRequestState } from '../platform/request-state.js';
import { logger } from '../logger.js';
import { replyAsNest } from '../nest-internals.js';
import { sendPage, toNestError } from './deliver.js';
import { describeException } from './describe-exception.js';
import type { ModelAndViewException } from './model-and-view.exception.js';

/** Answers requests from places where nobody would catch an error, so none of its methods rejects. */
@Injectable()
export class Responder {
  constructor(
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
    @Inject(PlatformHost) private readonly platforms: PlatformHost,
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
  ) {}

  /** Answers with a view. With `keepsStatus`, a status that the response has already counts as the handler's. */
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
      // Ignore Nest's default 201 for POST.
      const handlerStatus = keepsStatus && port.status !== 201 ? port.status : undefined;
      const page = { ...toModelAndView(result), handlerStatus, source: { origin } };
      await sendPage(page, new Exchange(state), port);
    } catch (error) {
      await this.sendError(request, response, toNestError(error));
    }
  }

  /** Answers with the view in an exception. */
  sendThrown(request: object, response: object, { result }: ModelAndViewException): Promise<void> {
    return this.send(request, response, result, 'thrown in a ModelAndViewException', false);
  }

  /** Answers with an error page if they are on and there is one, and otherwise as Nest does. */
  async sendError(request: object, response: object, exception: unknown): Promise<void> {
    const { errorViews = false, debug } = this.runtime.settings;
    if ((errorViews || debug) && (await this.tryErrorPage(request, response, exception, errorViews))) return;
    try {
      replyAsNest(this.adapterHost.httpAdapter, request, response, exception);
    } catch (replyError) {
      logger.error(replyError);
    }
  }

  /** Whether the request has been answered with the page of `debug` or, with `usesViews`, one of the application's. */
  async tryErrorPage(request: object, response: object, exception: unknown, usesViews = true): Promise<boolean> {
    try {
      const state = this.platforms.stateOf(request, response);
      const { status, message } = describeException(exception);
      const mistake = this.runtime.settings.debug && mistakeIn(exception, status);
      const isSent =
        (mistake && (await sendDebugPage(state, mistake.error, status))) ||
        (usesViews && status >= 400 && (await this.sendErrorView(state, status, message)));
      const isReported = exception instanceof HttpException && exception.cause instanceof StatusError;
      if (isSent && status >= 500 && !isReported) logger.error(exception);
      return isSent;
    } catch (pageError) {
      logger.error(pageError);
      return false;
    }
  }

  private async sendErrorView(state: NodeRequestState, status: number, message: string | undefined): Promise<boolean> {
    const { port } = state;
    const exchange = new Exchange(state);
    try {
      const page = await findErrorPage(exchange, status, message);
      if (!page) return false;
      // The handler may have set these headers for the response that it then failed to give.
      for (const name of ['Content-Type', 'Content-Disposition', 'Content-Length']) port.setHeader(name, undefined);
      await sendPage(page, exchange, port);
      return true;
    } catch (pageError) {
      logger.error(pageError);
      return this.runtime.settings.debug === true && sendDebugPage(state, pageError, status, true);
    }
  }
}
