import type { CanActivate, HttpServer } from '@nestjs/common';
import { isModelAndView, isView, markHandled, markModelHandled, type ViewRuntime } from '#core';
import { interceptorsOf, setInterceptors, watchResults, type Enhancers } from '../nest-internals.js';
import { throwForNest } from '../rendering/deliver.js';
import { HandlerCall, type CallServices } from './handler-call.js';
import type { HandlerPlan } from './handler-plan.js';
import { replyTo } from './render-last.js';
import { checkIgnoredResult, checkTextResult } from './result-warnings.js';
import type { RouteIndex } from './route-index.js';
import { receive } from './through-interceptor.js';
import { pageInterceptor, watchInterceptor } from './watch-interceptor.js';

/**
 * Makes the routes' results reach the view layer. A guard tells each request its route. A route's outermost interceptor
 * renders its page, and a route that is not declared to give pages gets no interceptor from us.
 */
export function connectHandlers(
  plans: readonly HandlerPlan[],
  routes: RouteIndex,
  enhancers: Enhancers,
  services: CallServices,
  runtime: ViewRuntime,
): void {
  enhancers.addLastGuard(callGuard(routes, services));
  watchList(enhancers.globalInterceptors);
  enhancers.onEachInterceptor(watchInterceptor);
  for (const plan of plans) {
    const { controller, handler, instanceHandler = handler, views, answersWith } = plan;
    const lists = [controller, handler, instanceHandler].map(interceptorsOf);
    lists.forEach(watchList);
    const canTimeOut = enhancers.hasGlobalInterceptors || lists.flat().some((each) => each !== pageInterceptor);
    const needsInterceptor = views === 'names' || plan.formView || (views === 'objects' && plan.takesViewModel);
    for (const method of new Set([handler, instanceHandler])) {
      if (answersWith && answersWith !== '@Sse')
        watchResults(method, (result, args) => checkIgnoredResult(result, args, plan, runtime));
      else if (views !== 'none' && canTimeOut) watchResults(method, (result) => markResultHandled(result, plan));
      else if (needsInterceptor) watchResults(method);
    }
    if (needsInterceptor) addPageInterceptor(plan);
  }
}

/** It refuses nothing. It is a guard since Nest tells no cheaper hook which handler a request is for. */
function callGuard(routes: RouteIndex, services: CallServices): CanActivate {
  return {
    canActivate(context) {
      const plan = context.getType() === 'http' ? routes.find(context) : undefined;
      if (plan) new HandlerCall(plan, services, context.getArgByIndex(0), context.getArgByIndex(1));
      return true;
    },
  };
}

function addPageInterceptor({ controller, handler, instanceHandler }: HandlerPlan): void {
  // Metadata that is put on a method now does not reach a tool's wrapper around the method.
  const target = instanceHandler === handler ? handler : controller;
  const bound = interceptorsOf(target);
  if (!bound.includes(pageInterceptor)) setInterceptors(target, [pageInterceptor, ...bound]);
}

/** Watches the objects in a list. The classes in it become instances, which `onEachInterceptor` sees. */
function watchList(interceptors: (object | undefined)[]): void {
  interceptors.forEach((given, index) => {
    if (!given) return;
    const isFrozen = !Object.isExtensible(given) && Object.hasOwn(given, 'intercept');
    watchInterceptor(isFrozen ? (interceptors[index] = Object.create(given) as object) : given);
  });
}

/** After a `timeout()`, Nest drops the handler's result unseen. A promise in it that then rejected would end the process. */
function markResultHandled(result: unknown, { renderView }: HandlerPlan): void {
  if (isModelAndView(result)) markModelHandled(result.model);
  else if (renderView) markModelHandled(result);
}

/** Renders the page of a route that has no interceptor. Nest awaits `reply`, and gives its errors to the filters. */
export function renderAtReply(adapter: HttpServer): void {
  const reply = adapter.reply.bind(adapter);
  const render = async (call: HandlerCall, result: unknown): Promise<unknown> =>
    reply(call.response, await replyTo(call, receive(call, {}, result)));
  adapter.reply = (response: unknown, body: unknown, status?: number): unknown => {
    // Nest gives a status with an exception's body, and none with a handler's result.
    const call = status === undefined ? HandlerCall.at(response) : undefined;
    if (call && !call.isIntercepted && !call.plan.answersWith) {
      if (isModelAndView(body) || isView(body)) return markHandled(render(call, body).catch(throwForNest));
      if (typeof body === 'string') checkTextResult(body, call.plan, call.state.runtime);
    }
    return reply(response, body, status);
  };
}
