import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { catchError, from, Observable, switchMap, tap, throwError } from 'rxjs';
import { andThen, Exchange, isPending, markHandled, peekFlash, type Awaitable } from '#core';
import type { Forms } from '../forms/forms.js';
import { muteReply } from '../nest-internals.js';
import type { PlatformHost } from '../platform/platform-host.js';
import { replyWithPage, toNestError } from '../rendering/deliver.js';
import type { CallState } from './call-state.js';
import { HandlerCall } from './handler-call.js';
import { checkIgnoredResult, checkTextResult, warnOfBareString } from './result-warnings.js';
import type { RouteIndex } from './route-index.js';
import { TextMemory } from './text-memory.js';
import { receive } from './through-interceptor.js';
import { callOf } from './watch-interceptor.js';

/** The outermost interceptor. It renders what the handler returned once every other interceptor has finished. */
export class ViewInterceptor implements NestInterceptor {
  readonly #texts = new TextMemory();

  /** @param warnsOfNames The application has left the option `handlers` out. */
  constructor(
    private readonly routes: RouteIndex,
    private readonly platforms: PlatformHost,
    private readonly forms: Forms,
    private readonly warnsOfNames: boolean,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const plan = context.getType() === 'http' ? this.routes.find(context) : undefined;
    if (!plan) return next.handle();
    const [request, response] = context.getArgs<[object, object]>();
    const state = this.platforms.stateOf(request, response);
    // A route can have this interceptor twice: globally, on its class, or on an inherited method.
    if (callOf(context)?.plan === plan) return next.handle();
    // Express can pass a request on from one route to another.
    state.call = undefined;
    if (plan.answersWith === '@Sse') return next.handle();
    if (plan.answersWith) {
      return next.handle().pipe(
        tap((result) => checkIgnoredResult(result, plan, state.runtime, state.port)),
        catchError((error: unknown) => throwError(() => toNestError(error))),
      );
    }

    const call = (state.call = new HandlerCall(plan, state, this.#texts));
    if (plan.formView) call.form = this.forms.open(plan, state);
    if (!plan.takesViewModel || plan.views === 'none') return this.#renderLast(next.handle(), call);
    return from(Promise.resolve(peekFlash(new Exchange(state)))).pipe(
      switchMap((flash) => {
        call.openViewModel(flash?.attributes);
        return this.#renderLast(next.handle(), call);
      }),
    );
  }

  /** Like Nest, this heeds only the last value of an Observable. */
  #renderLast(results: Observable<unknown>, call: HandlerCall): Observable<unknown> {
    return new Observable((subscriber) => {
      let last: Awaitable<CallState> | undefined;
      const finish = (value: unknown): void => {
        subscriber.next(value);
        subscriber.complete();
      };
      const fail = (error: unknown): void => subscriber.error(toNestError(error));
      const attempt = (step: () => void): void => {
        try {
          step();
        } catch (error) {
          fail(error);
        }
      };
      const complete = (): void => {
        const state = last ?? receive(call, undefined);
        // An empty Observable is an error to Nest, unless @RenderView makes a page of it.
        if (!last && (state as CallState).kind === 'data') return subscriber.complete();
        const reply = andThen(state, (settled) => this.#reply(settled, call));
        if (isPending(reply)) reply.then(finish, fail);
        else finish(reply);
      };
      return results.subscribe({
        next: (value) => attempt(() => void (last = markHandled(receive(call, value)))),
        error: (error) => (call.form ? void call.form.showAgain(error).then(finish, fail) : fail(error)),
        complete: () => subscriber.closed || attempt(complete),
      });
    });
  }

  /** What Nest is to reply with. */
  #reply(state: CallState, call: HandlerCall): unknown {
    const { plan, request } = call;
    if (state.kind === 'data') {
      if (request.runtime.settings.debug) checkTextResult(state.value, plan, request.runtime);
      return state.value;
    }
    if (this.warnsOfNames && state.isBareName && !plan.marked) warnOfBareString(plan, request.runtime);
    if (call.releaseResponse?.() === false) return muteReply(request.port.response);
    const exchange = new Exchange(request);
    return replyWithPage(call.complete(state.page, exchange), exchange, request.port);
  }
}
