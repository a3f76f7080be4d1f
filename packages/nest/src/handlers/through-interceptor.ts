import type { CallHandler, NestInterceptor } from '@nestjs/common';
import { concatMap, from, isObservable, map, mergeAll, of, type Observable } from 'rxjs';
import { andThen, isModelAndView, isPending, isView, settlePage, ViewResolutionError, type Awaitable } from '#core';
import {
  afterInterceptor,
  fromHandler,
  fromInterceptor,
  snapshotIn,
  type CallState,
  type InterceptorKind,
  type PageState,
} from './call-state.js';
import { wasEmptied, type Serialize } from './class-serializer.js';
import type { HandlerCall } from './handler-call.js';
import { isModel, isPlain } from './page-of.js';
import { isSnapshot } from './page-snapshot.js';
import { shownValue } from './shown-value.js';

/** One of the application's interceptors, ready to run for one request. */
export interface Step {
  readonly kind: InterceptorKind;
  readonly name: string;
  /** The rules of a class serializer. */
  readonly serialize: Serialize | undefined;
  run(next: CallHandler): ReturnType<NestInterceptor['intercept']>;
}

/** Runs an interceptor: shows it the call's state, and reads the next state from what it emits. */
export function throughInterceptor(call: HandlerCall, step: Step, next: CallHandler): Observable<unknown> {
  const { kind, serialize } = step;
  const { serializeOutside } = call;
  if (serialize) call.serializeOutside = (model) => serializeOutside?.(serialize(model)) ?? serialize(model);
  let seen: { state: CallState; shown: unknown } | undefined;
  const statesWithin = (): Observable<CallState> =>
    next
      .handle()
      .pipe(concatMap((value) => toObservable(andThen(receive(call, value), (state) => prepare(state, call)))));
  const show = (state: CallState): unknown => {
    if (state.kind === 'data' && typeof state.value === 'string' && kind === 'other') noteText(call);
    return (seen = { state, shown: shownValue(state, kind, call, serializeOutside) }).shown;
  };
  const read = (value: unknown): Observable<CallState> => {
    if (!seen) {
      const state = fromInterceptor(value, kind, call);
      if (state.kind !== 'foreign') return of(state);
      warnOfStoredPage(call, step);
      return statesWithin();
    }
    const { state, shown } = seen;
    const isEmptied =
      state.kind === 'page' &&
      state.shape === 'snapshot' &&
      isModel(shown) &&
      isModel(value) &&
      wasEmptied(shown, value);
    if (serialize && isEmptied) return of(afterInterceptor(state, serialize(shown), kind, call));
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

/** Makes a state fit for interceptors, which would copy a promise, or a `ModelAndView` inside data, as plain JSON. */
function prepare(state: CallState, call: HandlerCall): Awaitable<CallState> {
  if (state.kind === 'page') return andThen(settlePage(state.page), (page) => ({ ...state, page }));
  const { value } = state;
  const isContainer = Array.isArray(value) || (isModel(value) && isPlain(value));
  if (!isContainer || !partsOf(value).some(isModelAndView)) return state;
  const message = `${call.plan.label} gave a ModelAndView inside other data. Return it by itself. Nothing of it was sent.`;
  throw new ViewResolutionError('INVALID_RESULT', message);
}

/** The items or values, without running a getter. */
function partsOf(container: object): unknown[] {
  if (Array.isArray(container)) return container;
  return Object.keys(container).map((key): unknown => Object.getOwnPropertyDescriptor(container, key)?.value);
}

function outputOf(step: Step, next: CallHandler): Observable<unknown> {
  const output = step.run(next);
  return isObservable(output) ? output : from(Promise.resolve(output)).pipe(mergeAll());
}

function toObservable<T>(value: Awaitable<T>): Observable<T> {
  return isPending(value) ? from(value as Promise<T>) : of(value);
}

function noteText(call: HandlerCall): void {
  if (call.plan.views === 'names' && !call.declaresText) call.textRoutes.add(call.plan);
}

/** Whether an interceptor has made something of a `ModelAndView` that is neither a page nor a wrapper around it. */
function isIgnored({ shape }: PageState, shown: unknown, value: unknown, kind: InterceptorKind): boolean {
  if (kind !== 'other' || shape !== 'snapshot' || value === shown) return false;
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

function warnOfStoredPage({ plan, request }: HandlerCall, { name }: Step): void {
  request.runtime.warnOnce(
    `The interceptor ${name} answered with a page of ${plan.label} that was for another request, so the handler ran ` +
      'again. Let it store no result that has the key "$visitorV1".',
  );
}
