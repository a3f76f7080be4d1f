import type { CallHandler, NestInterceptor } from '@nestjs/common';
import { concatMap, from, isObservable, map, mergeAll, of, type Observable } from 'rxjs';
import {
  andThen,
  isModelAndView,
  isPending,
  isView,
  settlePage,
  ViewResolutionError,
  type Awaitable,
  type Model,
} from '#core';
import {
  afterInterceptor,
  fromHandler,
  fromInterceptor,
  isSerializer,
  snapshotIn,
  type CallState,
  type InterceptorKind,
  type PageState,
} from './call-state.js';
import type { SerializerRules } from './class-serializer.js';
import type { HandlerCall } from './handler-call.js';
import { refuseNestedPage, guardResponse } from './stray-page.js';
import { isSnapshot } from './page-snapshot.js';
import { shownValue } from './shown-value.js';

/** One of the application's interceptors, ready to run for one request. */
export interface Step {
  readonly kind: InterceptorKind;
  readonly name: string;
  /** The rules of a class serializer. */
  readonly rules: SerializerRules | undefined;
  run(next: CallHandler): ReturnType<NestInterceptor['intercept']>;
}

/** Runs an interceptor: shows it the call's state, and reads the next state from what it emits. */
export function throughInterceptor(call: HandlerCall, step: Step, next: CallHandler): Observable<unknown> {
  const { kind, rules } = step;
  const serialize = rules?.serialize;
  const { serializeOutside } = call;
  if (serialize) call.serializeOutside = (model) => serializeOutside?.(serialize(model)) ?? serialize(model);
  let seen: { state: CallState; shown: unknown } | undefined;
  const statesWithin = (): Observable<CallState> =>
    next.handle().pipe(concatMap((value) => toObservable(andThen(receive(call, value), settle))));
  const show = (state: CallState): unknown => {
    takePrecautions(state, kind, call);
    return (seen = { state, shown: shownValue(state, kind, call, serializeOutside) }).shown;
  };
  const read = (value: unknown): Observable<CallState> => {
    if (!seen) {
      const state = fromInterceptor(value, kind, call);
      if (state.kind !== 'foreign') return of(state);
      reportStoredPage(call, step);
      return statesWithin();
    }
    const { state, shown } = seen;
    const isEmptied = state.kind === 'page' && state.shape === 'snapshot' && rules?.emptied(shown, value);
    if (isEmptied) return of(afterInterceptor(state, serialize?.(shown as Model), kind, call));
    if (state.kind === 'page' && isIgnored(state, shown, value, kind)) warnOfIgnoredResult(call, step);
    return of(afterInterceptor(state, value, kind, call));
  };
  return outputOf(step, { handle: () => statesWithin().pipe(map(show)) }).pipe(
    concatMap((value) => (isPending(value) ? from(Promise.resolve(value)).pipe(concatMap(read)) : read(value))),
    map((state) => (call.handedOut = { state, value: shownValue(state, 'other', call) }).value),
  );
}

/** The state for a value that arrives from further in. A promise is awaited, as Nest does. */
export function receive(call: HandlerCall, value: unknown): Awaitable<CallState> {
  const { handedOut } = call;
  call.handedOut = undefined;
  if (handedOut && Object.is(handedOut.value, value)) return handedOut.state;
  // With a hand-over that does not match, an interceptor that was added after start-up stands in between.
  return andThen(value, (settled) =>
    handedOut ? afterInterceptor(handedOut.state, settled, 'other', call) : fromHandler(settled, call),
  );
}

/** Awaits a page's promises, which an interceptor would copy as empty objects. */
function settle(state: CallState): Awaitable<CallState> {
  return state.kind === 'page' ? andThen(settlePage(state.page), (page) => ({ ...state, page })) : state;
}

function outputOf(step: Step, next: CallHandler): Observable<unknown> {
  const output = step.run(next);
  return isObservable(output) ? output : from(Promise.resolve(output)).pipe(mergeAll());
}

function toObservable<T>(value: Awaitable<T>): Observable<T> {
  return isPending(value) ? from(value) : of(value);
}

/** Prepares for what an interceptor of this kind could do with what it is about to be shown. */
function takePrecautions(state: CallState, kind: InterceptorKind, call: HandlerCall): void {
  if (state.kind === 'page') {
    if (kind === 'other' && state.shape === 'snapshot') call.releaseResponse ??= guardResponse(call);
  } else if (isSerializer(kind)) {
    refuseNestedPage(state.value, call);
  } else if (kind === 'other' && typeof state.value === 'string' && call.plan.views === 'names' && !call.declaresText) {
    call.texts.add(call.plan.label, state.value);
  }
}

/** Whether an interceptor has made something of a `ModelAndView` that is neither a page nor a wrapper around it. */
function isIgnored({ shape }: PageState, shown: unknown, value: unknown, kind: InterceptorKind): boolean {
  if (kind !== 'other' || shape !== 'snapshot' || value === shown || value === undefined) return false;
  return !(
    typeof value === 'string' ||
    isModelAndView(value) ||
    isView(value) ||
    isSnapshot(value) ||
    snapshotIn(value)
  );
}

function warnOfIgnoredResult({ plan, request }: HandlerCall, { name }: Step): void {
  request.runtime.warnOnce(
    `The interceptor ${name} turned the page of ${plan.label} into something that is no page, which is ignored. ` +
      'To change what the page shows, change the "model" of the ModelAndView.',
  );
}

/** Throws unless the handler may run again. Replaying a payment's answer must not pay twice. */
function reportStoredPage({ plan, request }: HandlerCall, { name }: Step): void {
  const problem = `The interceptor ${name} answered with a page of ${plan.label} that was for another request`;
  const remedy = 'Let it store no result that has the key "$visitorV1".';
  if (!['GET', 'HEAD'].includes(request.port.method))
    throw new ViewResolutionError('INVALID_RESULT', `${problem}. ${remedy}`);
  request.runtime.warnOnce(`${problem}, so the handler ran again. ${remedy}`);
}
