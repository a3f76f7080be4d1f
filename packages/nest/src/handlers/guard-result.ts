import { isPromise } from 'node:util/types';
import { isModelAndView, markModelHandled } from '#core';
import type { HandlerPlan } from './handler-plan.js';

const GUARDED = Symbol.for('nest-view-resolution.guarded');

/**
 * Makes a handler mark the promises in its model as handled the moment that it returns. When an interceptor has stopped
 * waiting, as `timeout()` does, Nest drops the result unseen, and a query in it that then failed would end the process.
 */
export function guardResult({ controller, instance, methodName, renderView }: HandlerPlan): void {
  let owner: object = instance ?? (controller.prototype as object);
  while (!Object.hasOwn(owner, methodName)) owner = Object.getPrototypeOf(owner) as object;
  const descriptor = Object.getOwnPropertyDescriptor(owner, methodName);
  const handler: unknown = descriptor?.value;
  if (typeof handler !== 'function' || Reflect.hasOwnMetadata(GUARDED, handler)) return;

  const mark = (result: unknown): void => {
    if (isModelAndView(result)) markModelHandled(result.model);
    else if (renderView) markModelHandled(result);
  };
  const guarded = new Proxy(handler, {
    apply(method, self, args) {
      const result: unknown = Reflect.apply(method, self, args);
      if (isPromise(result)) result.then(mark).catch(() => {});
      else mark(result);
      return result;
    },
  });
  for (const key of Reflect.getMetadataKeys(handler))
    Reflect.defineMetadata(key, Reflect.getMetadata(key, handler), guarded);
  Reflect.defineMetadata(GUARDED, true, guarded);
  Reflect.defineProperty(owner, methodName, { ...descriptor, value: guarded });
}
