import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Responder } from '../rendering/responder.js';
import { ModelAndViewException } from './model-and-view.exception.js';

@Catch(ModelAndViewException)
export class ModelAndViewFilter implements ExceptionFilter {
  constructor(private readonly responder: Responder) {}

  /** In another context than HTTP, returning nothing leaves the exception to Nest. */
  catch({ result }: ModelAndViewException, host: ArgumentsHost): void {
    if (host.getType() !== 'http') return;
    const [request, response] = host.getArgs<[object, object]>();
    void this.responder.send(request, response, result, 'thrown in a ModelAndViewException', false);
  }
}
