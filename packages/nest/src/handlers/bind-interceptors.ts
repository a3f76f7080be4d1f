import type { NestInterceptor } from '@nestjs/common';
import { interceptorsOf, setInterceptors, type Enhancers } from '../nest-internals.js';
import { serverOf } from '../platform/platform.js';
import { guardResult } from './guard-result.js';
import type { HandlerPlan, HandlersMode } from './handler-plan.js';
import type { ViewInterceptor } from './view.interceptor.js';
import { watchInterceptor } from './watch-interceptor.js';

const INTERCEPTOR = Symbol.for('nest-view-resolution.interceptor');

/**
 * Stands on a route for the `ViewInterceptor` of whichever application is serving the request, since applications
 * share the metadata of a class.
 */
const routeInterceptor: NestInterceptor = {
  intercept(context, next) {
    const server = context.getType() === 'http' ? serverOf(context.getArgByIndex<object>(0)) : undefined;
    const interceptor = (server as { [INTERCEPTOR]?: ViewInterceptor } | undefined)?.[INTERCEPTOR];
    return interceptor ? interceptor.intercept(context, next) : next.handle();
  },
};

/**
 * Puts the view interceptor outside all others, and watches each of those.
 * Under `handlers: 'marked'` an unmarked route that had no interceptor still has none.
 */
export function bindInterceptors(
  interceptor: ViewInterceptor,
  plans: readonly HandlerPlan[],
  mode: HandlersMode,
  enhancers: Enhancers,
  server: object,
): void {
  watchList(enhancers.globalInterceptors);
  enhancers.onEachInterceptor(watchInterceptor);
  for (const { controller, handler, instanceHandler } of plans) {
    for (const target of [controller, handler, instanceHandler ?? handler]) watchList(interceptorsOf(target));
  }

  const { hasGlobalInterceptors } = enhancers;
  const canTimeOut = plans.filter(
    (plan) => plan.views !== 'none' && (hasGlobalInterceptors || hasOwnInterceptors(plan)),
  );

  if (mode !== 'marked' || hasGlobalInterceptors) enhancers.globalInterceptors.unshift(interceptor);
  else bindToRoutes(interceptor, plans, server);
  canTimeOut.forEach(guardResult);
}

function hasOwnInterceptors({ controller, handler }: HandlerPlan): boolean {
  return [...interceptorsOf(controller), ...interceptorsOf(handler)].some((each) => each !== routeInterceptor);
}

function bindToRoutes(interceptor: ViewInterceptor, plans: readonly HandlerPlan[], server: object): void {
  Object.assign(server, { [INTERCEPTOR]: interceptor });
  for (const { controller, handler, instanceHandler, marked } of plans) {
    const isOnClass = interceptorsOf(controller).length > 0;
    if (!marked && !isOnClass && interceptorsOf(handler).length === 0) continue;
    // What is written on a method now does not reach a wrapper that exists already.
    const target = isOnClass || instanceHandler !== handler ? controller : handler;
    const bound = interceptorsOf(target);
    if (!bound.includes(routeInterceptor)) setInterceptors(target, [routeInterceptor, ...bound]);
  }
}

/** Watches the objects in a list. The classes in it become instances that `onEachInterceptor` sees. */
function watchList(interceptors: (object | undefined)[]): void {
  interceptors.forEach((given, index) => {
    if (!given || given === routeInterceptor) return;
    const isFrozen = !Object.isExtensible(given) && Object.hasOwn(given, 'intercept');
    watchInterceptor(isFrozen ? (interceptors[index] = Object.create(given) as object) : given);
  });
}
