import { isPromise } from 'node:util/types';
import { isModelAndView, markModelHandled } from '#core';
import { onEachResult } from '../nest-internals.js';
import type { HandlerPlan } from './handler-plan.js';

/**
 * Marks the promises in a handler's model as handled the moment that it returns. When an interceptor has stopped
 * waiting, as `timeout()` does, Nest drops the result unseen, and a query in it that then failed would end the process.
 */
export function guardResult({ handler, instanceHandler = handler, renderView }: HandlerPlan): void {
  const mark = (result: unknown): void => {
    if (isModelAndView(result)) markModelHandled(result.model);
    else if (renderView) markModelHandled(result);
  };
  for (const method of new Set([handler, instanceHandler])) {
    onEachResult(method, (result) => (isPromise(result) ? void result.then(mark).catch(() => {}) : mark(result)));
  }
}
