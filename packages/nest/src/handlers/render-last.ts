import { from, Observable, switchMap } from 'rxjs';
import { Exchange, isPending, peekFlash } from '#core';
import { muteReply } from '../nest-internals.js';
import { replyWithPage, throwForNest, toNestError } from '../rendering/deliver.js';
import { end } from '../map-in-order.js';
import type { HandlerCall, Link, Progress } from './handler-call.js';
import { checkTextResult, stopCaching, warnOfBareString } from './result-warnings.js';
import { receive } from './through-interceptor.js';

/** Runs a route's outermost interceptor, and renders a page once all have finished. Data passes as it comes. */
export function renderLast(call: HandlerCall, run: () => Observable<unknown>): Observable<unknown> {
  const { plan } = call;
  call.isIntercepted = true;
  if (plan.formView || plan.takesViewModel) call.state.call = call;
  if (plan.formView) call.form = call.services.forms.open(plan, call.state);
  if (!plan.takesViewModel || plan.views === 'none') return replies(call, run);
  const flash = Promise.resolve(peekFlash(new Exchange(call.state)));
  return from(flash).pipe(switchMap((found) => (call.openViewModel(found?.attributes), replies(call, run))));
}

function replies(call: HandlerCall, run: () => Observable<unknown>): Observable<unknown> {
  return new Observable((subscriber) => {
    const link: Link = (call.link = {});
    // Like Nest, this heeds only the last value.
    let last: Progress | undefined;
    /** Nest awaits a promise that is emitted last. */
    const finish = (reply: unknown): void => {
      subscriber.next(isPending(reply) ? Promise.resolve(reply).catch(throwForNest) : reply);
      end(() => subscriber.complete());
    };
    const fail = (error: unknown): void => end(() => subscriber.error(toNestError(error)));
    const next = (value: unknown): void => {
      last = receive(call, link, value);
      if (last.kind === 'data') subscriber.next(replyTo(call, last));
    };
    const complete = (): void => {
      // An empty Observable is an error to Nest. Under @RenderView it is a page, or with an error status a refusal.
      if (!last && call.plan.renderView) {
        if (call.hasErrorStatus) return finish(undefined);
        last = receive(call, {}, undefined);
      }
      if (!last || last.kind === 'data') end(() => subscriber.complete());
      else finish(replyTo(call, last));
    };
    const error = (cause: unknown): void => (call.form ? finish(call.form.showAgain(cause)) : fail(cause));
    const attempt = (step: (value?: unknown) => void, value?: unknown): void => {
      try {
        if (!subscriber.closed) step(value);
      } catch (cause) {
        fail(cause);
      }
    };
    return run().subscribe({ next: (value) => attempt(next, value), error, complete: () => attempt(complete) });
  });
}

/** What Nest is to reply with, or a promise of that. */
export function replyTo(call: HandlerCall, progress: Progress): unknown {
  if (progress.kind === 'pending') return progress.next.then((next) => replyTo(call, next));
  const { plan, services } = call;
  if (call.responseGuard === 'refused') return muteReply(call.response);
  call.responseGuard = 'off';
  if (progress.kind === 'data') {
    if (typeof progress.value === 'string') checkTextResult(progress.value, plan, call.state.runtime);
    return progress.value;
  }
  if (call.isCached && call.forbidsCaching) stopCaching(plan, call.state.runtime);
  const exchange = new Exchange(call.state);
  if (services.warnsOfNames && progress.isBareName && !plan.marked) warnOfBareString(plan, exchange.runtime);
  return replyWithPage(call.complete(progress.page, exchange), exchange, call.state.port);
}
