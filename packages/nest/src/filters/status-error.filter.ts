import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { StatusError } from '#core';
import { toNestError } from '../rendering/deliver.js';
import type { Responder } from '../rendering/responder.js';

/** Keeps the status of an error such as `renderToString`'s 406, on a route that has no interceptor to translate it. */
@Catch(StatusError)
export class StatusErrorFilter implements ExceptionFilter {
  constructor(private readonly responder: Responder) {}

  /** In another context than HTTP, returning nothing leaves the exception to Nest. */
  catch(exception: StatusError, host: ArgumentsHost): void {
    if (host.getType() !== 'http') return;
    const [request, response] = host.getArgs<[object, object]>();
    void this.responder.sendError(request, response, toNestError(exception));
  }
}
