import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { concatMap, of, type Observable } from 'rxjs';
import { isModelAndView, isView, settlePage, type Page } from '../../../core/src/index.js';
import { callOf, isModel, type HandlerCall } from './handler-call.js';
import { escapeMark, PageSnapshot, revive, unescapeMark } from './page-snapshot.js';

/**
 * The innermost interceptor of a route that has others. It notes what the handler really returned, and hands them
 * a result that they can serialize and cache without harm. It has no state, so every application can share it.
 */
export const captureInterceptor: NestInterceptor = {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const call = context.getType() === 'http' ? callOf(context.switchToHttp().getRequest<object>()) : undefined;
    if (!call) return next.handle();
    return next.handle().pipe(
      concatMap((result: unknown) => {
        const page = call.toPage(result);
        call.returned = page ?? null;
        if (!page) return of(escapeMark(result));
        return Promise.resolve(settlePage(page)).then((settled) => handOn(call, result, settled));
      }),
    );
  },
};

/** What the other interceptors see: the handler's own result wherever that says it all. */
function handOn(call: HandlerCall, result: unknown, page: Page): unknown {
  call.returned = page;
  // JSON cannot bring a View back, and a flash is for one visitor. No cache keeps undefined.
  if (isView(page.view) || page.flash) return undefined;
  if (isModelAndView(result) || page.viewModel) return new PageSnapshot(page);
  call.returnedModel = typeof result !== 'string';
  return call.returnedModel ? escapeMark(page.model) : result;
}

/** The page for what came out of the other interceptors, or the data to leave to Nest. */
export function interpret(call: HandlerCall, outcome: unknown): { page?: Page; data?: unknown } {
  const { returned, plan } = call;
  const data = unescapeMark(outcome);
  if (returned === null) return isModelAndView(outcome) ? { page: call.toPage(outcome) } : { data };
  const revived = revive(outcome, plan.source);
  if (revived) return { page: revived };
  // An interceptor has answered in the handler's place, as a cache does.
  if (!returned) return { page: call.toPage(data), data };

  const namesView = typeof outcome === 'string' || isModelAndView(outcome) || isView(outcome);
  const isItsModel = isModel(outcome) && call.returnedModel;
  const page = namesView || isItsModel ? call.toPage(data) : undefined;
  // Whatever else they have made of a page, its model does not go out as JSON.
  return { page: page ? { ...page, viewModel: returned.viewModel } : returned };
}
