import type { NestInterceptor } from '@nestjs/common';
import { concatMap, map, of, type OperatorFunction } from 'rxjs';
import { isModelAndView, isUrlName, isView, settlePage, type Page } from '#core';
import { callOf, isModel, type HandlerCall } from './handler-call.js';
import { escapeMark, isSnapshot, PageSnapshot, revive, unescapeMark } from './page-snapshot.js';

/*
 * On a route with other interceptors, a page has to get past them: they may flatten it, wrap it, cache it as JSON, or
 * answer from a cache in the handler's place. These two interceptors have no state, so applications can share them.
 */

/** The innermost. Notes what the handler really returned, and hands on what can be serialized and cached safely. */
export const captureInterceptor = interceptorOf((call) =>
  concatMap((result) => {
    const page = call.toPage(result);
    call.returned = page ?? null;
    if (!page) return of(escapeMark(result));
    return Promise.resolve(settlePage(page)).then((settled) => handOn(call, result, settled));
  }),
);

/** Stands between two others. Notes a cache's answer before a wrapper hides it, and keeps a mangled page out of a cache. */
export const watchInterceptor = interceptorOf((call) =>
  map((value) => {
    const replacement = isModelAndView(value) && !isSnapshot(value) ? call.toPage(value) : undefined;
    if (replacement) return handOn(call, value, { ...replacement, viewModel: call.returned?.viewModel });
    noteAnswer(call, value);
    const isMangled = call.returned && !call.returnedModel && !namesView(value) && !isSnapshot(value);
    return isMangled ? undefined : value;
  }),
);

/** The page for what came out of the other interceptors, or the data to leave to Nest. */
export function interpret(call: HandlerCall, outcome: unknown): { page?: Page; data?: unknown } {
  noteAnswer(call, outcome);
  const { returned, plan } = call;
  const data = unescapeMark(outcome);
  if (!returned) return isModelAndView(outcome) ? { page: call.toPage(outcome) } : { data };

  const revived = revive(outcome, plan.source);
  // A serializer would empty a URL or a class instance that is meant for a redirect or a forward's target.
  if (revived) return { page: revived.view === returned.view && leadsOn(returned) ? returned : revived };
  const page = namesView(outcome) || (call.returnedModel && isModel(outcome)) ? call.toPage(data) : undefined;
  // Whatever else they have made of a page, its model does not go out as JSON.
  return { page: page ? { ...page, viewModel: returned.viewModel } : returned };
}

function interceptorOf(operatorFor: (call: HandlerCall) => OperatorFunction<unknown, unknown>): NestInterceptor {
  return {
    intercept(context, next) {
      const call = context.getType() === 'http' ? callOf(context.switchToHttp().getRequest<object>()) : undefined;
      return call?.isShared ? next.handle().pipe(operatorFor(call)) : next.handle();
    },
  };
}

/** What the other interceptors see: the handler's own result wherever that says it all. */
function handOn(call: HandlerCall, result: unknown, page: Page): unknown {
  call.returned = page;
  call.returnedModel = false;
  const setsCookie = Object.keys(page.headers ?? {}).some((name) => name.toLowerCase() === 'set-cookie');
  // JSON cannot bring a View back, and flashes and cookies are for one visitor. No cache keeps undefined.
  if (isView(page.view) || page.flash || call.hasFlash || setsCookie) return undefined;
  const isName = typeof result === 'string';
  if (isModelAndView(result) || page.viewModel || (isName && call.mayReturnText)) return new PageSnapshot(page);
  call.returnedModel = !isName;
  return isName ? result : escapeMark(page.model);
}

/** Takes the first value on its way out for the handler's, if an interceptor has answered in the handler's place. */
function noteAnswer(call: HandlerCall, value: unknown): void {
  if (call.returned !== undefined) return;
  const isText = typeof value === 'string' && call.mayReturnText;
  call.returned = revive(value, call.plan.source) ?? (isText ? null : (call.toPage(unescapeMark(value)) ?? null));
  call.returnedModel = !namesView(value) && !isSnapshot(value);
}

function namesView(value: unknown): boolean {
  return typeof value === 'string' || isModelAndView(value) || isView(value);
}

function leadsOn({ view }: Page): boolean {
  return typeof view === 'string' && isUrlName(view);
}
