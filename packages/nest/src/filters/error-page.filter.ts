import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Responder } from '../rendering/responder.js';

/** Answers the exceptions that none of the application's own filters has caught. */
@Catch()
export class ErrorPageFilter implements ExceptionFilter {
  constructor(private readonly responder: Responder) {}

  /** In another context than HTTP, returning nothing leaves the exception to Nest. */
  catch(exception: unknown, host: ArgumentsHost): void {
    if (host.getType() !== 'http') return;
    const [request, response] = host.getArgs<[object, object]>();
    void this.responder.sendError(request, response, exception);
  }
}
