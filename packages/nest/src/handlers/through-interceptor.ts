import type { CallHandler } from '@nestjs/common';
import { lastValueFrom, Observable } from 'rxjs';
import { andThen, isPending, markHandled, settlePage, type Awaitable, type Model } from '#core';
import { mapInOrder } from '../map-in-order.js';
import { fromHandler, givesPages, invalidResult, type InterceptorKind } from './call-state.js';
import type { SerializerRules } from './class-serializer.js';
import type { HandlerCall, Link, Progress } from './handler-call.js';
import { isSnapshot } from './page-snapshot.js';
import { afterInterceptor, fromInterceptor, type Miss, type Seen } from './read-answer.js';
import { shownValue } from './shown-value.js';
import { guardResponse, refuseNestedPage } from './stray-page.js';

/** One of the application's interceptors in one call: its `next`, and the reader of its answers. */
export class InterceptorStep implements CallHandler {
  readonly #serializeOutside: HandlerCall['serializeOutside'];
  readonly #statusAtStart: number;
  #hasSetStatus = false;
  #seen: Seen | undefined;

  constructor(
    private readonly call: HandlerCall,
    private readonly next: CallHandler,
    private readonly kind: InterceptorKind,
    private readonly name: string,
    private readonly rules?: SerializerRules,
  ) {
    this.#statusAtStart = call.response.statusCode;
    const outside = (this.#serializeOutside = call.serializeOutside);
    if (rules) call.serializeOutside = (model) => outside?.(rules.serialize(model)) ?? rules.serialize(model);
    if (kind === 'other' && givesPages(call)) guardResponse(call);
  }

  readonly handle = (): Observable<unknown> => this.#within((progress) => this.#show(progress));

  /** The call's progress after a value that the interceptor has emitted. */
  readonly read = (value: unknown): Progress => {
    const { call, rules } = this;
    const seen = this.#seen;
    if (isPending(value)) return pending(call, value, this.read, seen?.state.kind === 'page');
    if (!seen) {
      const state = fromInterceptor(value, this.kind, call);
      if (typeof state === 'string') return this.#runHandler(state);
      if (this.kind === 'cache') call.isCached = true;
      return state;
    }
    const { state, shown } = seen;
    const isEmptied = state.kind === 'page' && state.shape === 'snapshot' && rules?.emptied(shown, value);
    const after = afterInterceptor(seen, isEmptied ? rules?.serialize(shown as Model) : value, call);
    if (after) return after;
    call.state.runtime.warnOnce(
      `The interceptor ${this.name} turned the page of ${call.plan.label} into something that is no page, which is ignored. ` +
        'To change what the page shows, change the "model" of the ModelAndView. To refuse it, set an error status.',
    );
    return state;
  };

  #within<T>(project: (progress: Progress) => T): Observable<T> {
    this.#hasSetStatus = this.call.response.statusCode !== this.#statusAtStart;
    this.call.form?.leaveInterceptor();
    // Called now, since Nest runs the inner levels in the async context of this call.
    const values = this.next.handle();
    return new Observable((subscriber) => {
      const link: Link = (this.call.link = {});
      const step = (value: unknown): Awaitable<Progress> => this.#settle(receive(this.call, link, value));
      return values.subscribe(mapInOrder(subscriber, step, project));
    });
  }

  /** Awaits a page's promises, which an interceptor would copy as empty objects. */
  #settle(state: Progress): Awaitable<Progress> {
    if (state.kind === 'pending' && state.mustWait) return state.next.then((next) => this.#settle(next));
    if (state.kind !== 'page') return state;
    return andThen(settlePage(state.page, this.call.state.port), (page) => ({ ...state, page }));
  }

  #show(state: Progress): unknown {
    const { call, kind } = this;
    const { views, memory, label } = call.plan;
    if (state.kind === 'pending') {
      const value = state.next.then((next) => andThen(this.#settle(next), (settled) => this.#show(settled)));
      return this.#show({ kind: 'data', value });
    }
    const shown = shownValue(state, kind, call, this.#serializeOutside);
    this.#seen = { kind, state, shown, status: call.response.statusCode, hasSetStatus: this.#hasSetStatus };
    call.hasShownPage ||= state.kind === 'page';
    // Prepare for what the interceptor could do with it.
    if (kind === 'other') {
      if (state.kind === 'page') guardResponse(call);
      else if (shown === state.value && isSnapshot(shown)) memory.note('lookalike');
      else if (typeof shown === 'string' && views === 'names' && !call.declaresText) memory.addText(shown);
    } else if (kind === 'cache') call.isCached ||= shown !== undefined;
    else if (state.kind === 'data') refuseNestedPage(shown, label);
    return shown;
  }

  /** Passes the interceptor by. Only a GET or HEAD may do so: replaying a payment's answer must not pay twice. */
  #runHandler(miss: Miss): Progress {
    const { plan, state, isRepeatable } = this.call;
    const problem = `The interceptor ${this.name} answered with a page of ${plan.label} that ${REASONS[miss]}`;
    if (!isRepeatable) throw invalidResult(problem);
    if (miss === 'foreign') state.runtime.warnOnce(`${problem} The handler ran again.`);
    return { kind: 'pending', next: markHandled(lastValueFrom(this.#within((progress) => progress))), mustWait: true };
  }
}

const REASONS: Record<Miss, string> = {
  foreign: 'was for another request. Let it store no result that has the key "$visitorV1".',
  untrusted: 'may be data. If the route gives pages, mark it with @ViewController or @RenderView.',
};

/** The call's progress after a value has arrived from further in. */
export function receive(call: HandlerCall, link: Link, value: unknown): Progress {
  if (link.read) return link.read(value);
  if (isPending(value)) return pending(call, value, (settled) => receive(call, link, settled), false);
  const state = fromHandler(value, call);
  call.plan.memory.note(state.kind);
  return state;
}

/** The next interceptor waits for a promise that probably holds a page: one made from a page, or on a route of pages. */
function pending(call: HandlerCall, value: Promise<unknown>, read: Required<Link>['read'], ofPage: boolean): Progress {
  const next = markHandled(Promise.resolve(value).then(read));
  return { kind: 'pending', next, mustWait: ofPage || givesPages(call) };
}
