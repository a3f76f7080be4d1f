import { Inject, Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { from, Observable, switchMap } from 'rxjs';
import { Exchange, isPending, peekFlash } from '#core';
import { PlatformHost } from '../platform/platform-host.js';
import { replyWithPage, toNestError } from '../rendering/deliver.js';
import { interpret } from './capture.interceptor.js';
import { callOf, HandlerCall } from './handler-call.js';
import type { HandlerPlan } from './handler-plan.js';

interface Route {
  readonly plan: HandlerPlan;

  readonly isShared: boolean;
}

/** The outermost interceptor. It renders what the handler returned once every other interceptor has finished. */
@Injectable()
export class ViewInterceptor implements NestInterceptor {
  readonly #routes = new Map<object, Map<object, Route>>();

  constructor(@Inject(PlatformHost) private readonly platforms: PlatformHost) {}

  add(plan: HandlerPlan, isShared: boolean): void {
    const routes = this.#routes.get(plan.controller) ?? new Map<object, Route>();
    this.#routes.set(plan.controller, routes.set(plan.handler, { plan, isShared }));
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const routes = this.#routes.get(context.getClass());
    const route = routes && (routes.get(context.getHandler()) ?? boundRoute(routes, context));
    if (!route || context.getType() !== 'http') return next.handle();
    const [request, response] = context.getArgs<[object, object]>();
    // An inherited handler can have this interceptor on its method and on its class.
    if (route.isShared && callOf(request)?.plan === route.plan) return next.handle();

    const state = this.platforms.stateOf(request, response);
    const call = new HandlerCall(route.plan, state.port, new Exchange(state), route.isShared);
    if (route.isShared || route.plan.takesViewModel) call.attach();
    if (!route.plan.takesViewModel) return renderLast(next.handle(), call);
    return from(Promise.resolve(peekFlash(call.exchange))).pipe(
      switchMap((flash) => {
        call.openViewModel(flash?.attributes);
        return renderLast(next.handle(), call);
      }),
    );
  }
}

/** The route of a handler that its constructor has bound. It lacks the method's interceptors, ours included. */
function boundRoute(routes: Map<object, Route>, context: ExecutionContext): Route | undefined {
  const { name } = context.getHandler();
  if (!name.startsWith('bound ')) return undefined;
  const route = routes.get(Reflect.get(context.getClass().prototype as object, name.slice('bound '.length)) as object);
  return route && { plan: route.plan, isShared: false };
}

/** Like Nest, this heeds only the last value of an Observable. */
function renderLast(results: Observable<unknown>, call: HandlerCall): Observable<unknown> {
  return new Observable((subscriber) => {
    let last: { value: unknown } | undefined;
    const finish = (value: unknown): void => {
      subscriber.next(value);
      subscriber.complete();
    };
    const fail = (error: unknown): void => subscriber.error(toNestError(error));
    const complete = (): void => {
      const result = last?.value;
      const { page, data } = call.isShared ? interpret(call, result) : { page: call.toPage(result), data: result };
      if (!page) return last ? finish(data) : subscriber.complete();
      const reply = replyWithPage(call.complete(page), call.exchange, call.port);
      if (isPending(reply)) reply.then(finish, fail);
      else finish(reply);
    };
    return results.subscribe({
      next: (value) => (last = { value }),
      error: fail,
      complete() {
        try {
          complete();
        } catch (error) {
          fail(error);
        }
      },
    });
  });
}
