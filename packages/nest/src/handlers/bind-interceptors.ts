import type { NestInterceptor } from '@nestjs/common';
import { interceptorsOf, setInterceptors, type GlobalEnhancers } from '../nest-internals.js';
import { serverOf } from '../platform/platform.js';
import { captureInterceptor, watchInterceptor } from './capture.interceptor.js';
import type { HandlerPlan, HandlersMode } from './handler-plan.js';
import type { ViewInterceptor } from './view.interceptor.js';

const INTERCEPTOR = Symbol('view interceptor');

/** Stands on a marked route for the `ViewInterceptor` of whichever application is serving the request. */
const routeInterceptor: NestInterceptor = {
  intercept(context, next) {
    const server = context.getType() === 'http' ? serverOf(context.switchToHttp().getRequest<object>()) : undefined;
    const interceptor = (server as { [INTERCEPTOR]?: ViewInterceptor } | undefined)?.[INTERCEPTOR];
    return interceptor ? interceptor.intercept(context, next) : next.handle();
  },
};

const OURS: readonly unknown[] = [routeInterceptor, watchInterceptor, captureInterceptor];

/**
 * Puts the view interceptor outside all others, a watching one between each two, and the capturing one inside them.
 * Under `handlers: 'marked'` an unmarked route that had no interceptor still has none.
 */
export function bindInterceptors(
  interceptor: ViewInterceptor,
  plans: readonly HandlerPlan[],
  mode: HandlersMode,
  globals: GlobalEnhancers,
  server: object,
): void {
  const hasGlobals = globals.hasInterceptors;
  const isGlobal = mode === 'all' || hasGlobals;
  if (isGlobal) globals.rearrangeInterceptors((others) => [interceptor, ...watched(others).slice(1)]);
  else Object.assign(server, { [INTERCEPTOR]: interceptor });

  for (const plan of plans) {
    const onController = othersOn(plan.controller).length > 0;
    const isShared = hasGlobals || onController || othersOn(plan.handler).length > 0;
    interceptor.add(plan, isShared);
    if (onController) bind(plan.controller, { route: !isGlobal, capture: false });
    bind(plan.handler, { route: !isGlobal && !onController, capture: isShared });
  }
}

/** Only ever adds ours. The metadata is shared with subclasses and other applications, where spare ones do nothing. */
function bind(target: object, { route, capture }: { route: boolean; capture: boolean }): void {
  const bound = interceptorsOf(target);
  const all = [
    ...(route || bound.includes(routeInterceptor) ? [routeInterceptor] : []),
    ...watched(othersOn(target)),
    ...(capture || bound.includes(captureInterceptor) ? [captureInterceptor] : []),
  ];
  if (all.length > 0) setInterceptors(target, all);
}

function watched<T>(others: readonly T[]): (T | NestInterceptor)[] {
  return others.flatMap((other) => [watchInterceptor, other]);
}

function othersOn(target: object): unknown[] {
  return interceptorsOf(target).filter((interceptor) => !OURS.includes(interceptor));
}
