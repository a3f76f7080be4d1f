import { createParamDecorator, type ExecutionContext, type PipeTransform, type Type } from '@nestjs/common';
import type { Model } from '#core';

const inject = createParamDecorator((name: string, context: ExecutionContext) => {
  const response = context.switchToHttp().getResponse<{ locals?: Model; raw?: { locals?: Model } }>();
  return [response.locals, response.raw?.locals].find((locals) => locals && Object.hasOwn(locals, name))?.[name];
});

/** Injects a request attribute: a value of `response.locals`, such as one from the model of a forward. */
export function RequestAttribute(name: string, ...pipes: (PipeTransform | Type<PipeTransform>)[]): ParameterDecorator {
  return inject(name, ...pipes);
}
