import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Responder } from '../rendering/responder.js';
import { ModelAndViewException } from '../rendering/model-and-view.exception.js';

/** Answers a `ModelAndViewException` with its view. */
@Catch(ModelAndViewException)
export class ModelAndViewFilter implements ExceptionFilter {
  constructor(private readonly responder: Responder) {}

  /** In another context than HTTP, returning nothing leaves the exception to Nest. */
  catch(exception: ModelAndViewException, host: ArgumentsHost): void {
    if (host.getType() !== 'http') return;
    const [request, response] = host.getArgs<[object, object]>();
    void this.responder.sendThrown(request, response, exception);
  }
}
