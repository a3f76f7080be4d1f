import type { NestInterceptor } from '@nestjs/common';
import { bindInterceptor, interceptorsOf, type GlobalEnhancers } from '../nest-internals.js';
import { serverOf } from '../platform/platform.js';
import { captureInterceptor } from './capture.interceptor.js';
import type { HandlerPlan, HandlersMode } from './handler-plan.js';
import type { ViewInterceptor } from './view.interceptor.js';

const INTERCEPTOR = Symbol('view interceptor');

/** Stands on a marked route for the `ViewInterceptor` of whichever application is serving the request. */
const routeInterceptor: NestInterceptor = {
  intercept(context, next) {
    const server = context.getType() === 'http' ? serverOf(context.switchToHttp().getRequest<object>()) : undefined;
    return (
      (server as { [INTERCEPTOR]?: ViewInterceptor } | undefined)?.[INTERCEPTOR]?.intercept(context, next) ??
      next.handle()
    );
  },
};

/**
 * Puts the view interceptor outside all others, and the capturing one inside them where there are any.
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
  if (isGlobal) globals.addOutermostInterceptor(interceptor);
  else Object.assign(server, { [INTERCEPTOR]: interceptor });

  for (const plan of plans) {
    const onController = hasOthers(plan.controller);
    // An earlier application in this process may have bound the capturing one already.
    const isShared =
      hasGlobals || onController || interceptorsOf(plan.handler).some((other) => other !== routeInterceptor);
    interceptor.add(plan, isShared);
    if (isShared) bindInterceptor(plan.handler, captureInterceptor, 'last');
    if (!isGlobal) bindInterceptor(onController ? plan.controller : plan.handler, routeInterceptor, 'first');
  }
}

function hasOthers(controller: object): boolean {
  return interceptorsOf(controller).some((other) => other !== routeInterceptor);
}
