import { AsyncResource } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import type { ExecutionContext } from '@nestjs/common';
import { assignModel, isPersonal, markModelHandled, sendsPartial, type Exchange, type Model, type Page } from '#core';
import type { FormSubmission } from '../forms/form-submission.js';
import type { Forms } from '../forms/forms.js';
import type { PlatformHost } from '../platform/platform-host.js';
import type { NodeRequestState } from '../platform/request-state.js';
import { watchStatus } from '../platform/watch-status.js';
import type { CallState } from './call-state.js';
import type { Serialize } from './class-serializer.js';
import type { HandlerPlan } from './handler-plan.js';
import type { CallFacts } from './page-of.js';

/** What the calls of one application share. */
export interface CallServices {
  readonly platforms: PlatformHost;
  readonly forms: Forms;
  /** The application has left the option `handlers` out. */
  readonly warnsOfNames: boolean;
}

/** A state, or a promise of one. Unless `mustWait`, the next interceptor is given a promise, as it is in plain Nest. */
export type Progress =
  CallState | { readonly kind: 'pending'; readonly next: Promise<Progress>; readonly mustWait: boolean };

/** One subscription to `next.handle()`. Its values are the handler's, unless an interceptor further in sets `read`. */
export interface Link {
  read?: (value: unknown) => Progress;
}

// Registered, so that the ESM and CommonJS builds find the same call.
const CALL = Symbol.for('nest-view-resolution.call');

/** One request's call of a handler. Every route has one, so it reads the request only when it is asked. */
export class HandlerCall implements CallFacts {
  viewModel: Model | undefined;
  /** The request as a form, if the handler has `@FormView`. */
  form: FormSubmission | undefined;
  /** The outermost interceptor is running, and will render the result. */
  isIntercepted = false;
  /** The subscription that the next interceptor to start will answer. */
  link: Link | undefined;
  /** The rules of the class serializers that the call has passed on its way in. */
  serializeOutside: Serialize | undefined;
  /** Whether the response refuses to send a page as JSON, or has answered 500 for that reason. */
  responseGuard: 'off' | 'on' | 'refused' = 'off';
  hasShownPage = false;
  /** Nest's cache has been given the page to store, or has answered with it. */
  isCached = false;
  #state: NodeRequestState | undefined;
  #flash: Model | undefined;
  #timesCreatedWasSet = 0;
  #visitor: string | undefined;

  constructor(
    readonly plan: HandlerPlan,
    readonly services: CallServices,
    private readonly request: object,
    readonly response: CallFacts['response'] & { [CALL]?: HandlerCall },
  ) {
    response[CALL] = this;
    if (plan.answersWith) this.noteAsyncContext();
    // Nest sets 201 for every POST, so only a second assignment shows that the handler wants it for a page too.
    else if (plan.hasPassthroughResponse && plan.presetStatus === 201 && plan.views !== 'none') {
      watchStatus(this.state.port.rawResponse, (status) => status === 201 && this.#timesCreatedWasSet++);
    }
  }

  /** The call that a response answers. */
  static at(response: unknown): HandlerCall | undefined {
    return (response as { [CALL]?: HandlerCall } | null | undefined)?.[CALL];
  }

  /** The call that an interceptor runs in. A unit test may give an interceptor only part of a context. */
  static of(context: ExecutionContext): HandlerCall | undefined {
    return context?.getType?.() === 'http' ? HandlerCall.at(context.getArgByIndex?.(1)) : undefined;
  }

  get state(): NodeRequestState {
    return (this.#state ??= this.services.platforms.stateOf(this.request, this.response));
  }

  get declaresText(): boolean {
    const type = this.state.port.getHeader('content-type');
    return type !== undefined && !/^\s*(?:text\/html|application\/xhtml\+xml)\s*(?:;|$)/i.test(String(type));
  }

  get ownViewModel(): Model | undefined {
    if (!this.viewModel) return undefined;
    const own = assignModel({}, this.viewModel);
    for (const [key, value] of Object.entries(this.#flash ?? {})) if (own[key] === value) delete own[key];
    return own;
  }

  get isForOneVisitor(): boolean {
    const { state } = this;
    // The target of a forward finds its sender's flash among the request attributes.
    const senderHasFlash = state.root !== state && (state.root.isPersonal || state.root.flash != null);
    return state.isPersonal || this.#flash !== undefined || senderHasFlash;
  }

  get forbidsCaching(): boolean {
    return this.plan.memory.turnsPrivate || isPersonal(String(this.state.port.getHeader('cache-control') ?? ''));
  }

  get setsCookie(): boolean {
    return this.state.port.setsCookie;
  }

  get isRepeatable(): boolean {
    return ['GET', 'HEAD'].includes(this.state.port.method) && !this.hasErrorStatus;
  }

  get hasErrorStatus(): boolean {
    return this.response.statusCode >= 400 && this.response.statusCode !== this.plan.presetStatus;
  }

  get requestBody(): unknown {
    return (this.request as { body?: unknown }).body;
  }

  get visitor(): string {
    return (this.#visitor ??= randomUUID());
  }

  /** For a response that stays open, and may be written to from another request's `AsyncLocalStorage` context. */
  noteAsyncContext(): void {
    const { answersWith } = this.plan;
    if (answersWith === '@Sse' || answersWith === '@Res') this.state.asyncContext = new AsyncResource('HandlerCall');
  }

  /** Makes the object that `@ViewModel()` injects. */
  openViewModel(flash: Model | undefined): void {
    this.#flash = flash;
    // A promise that rejects while the handler is still awaiting something else would end the process.
    this.viewModel = new Proxy(assignModel({}, flash), {
      set: (target, key, value) => (markModelHandled(value, 1), Reflect.set(target, key, value)),
    });
  }

  /** Adds to a page what depends on this very request, and so is never cached with it. */
  complete(page: Page, exchange: Exchange): Page {
    const { renderView, httpCode, presetStatus } = this.plan;
    const { status } = exchange.port;
    const handlerStatus = this.#timesCreatedWasSet > 1 || status !== presetStatus ? status : httpCode;
    // Another view would not have the block.
    const htmxFragment = page.view === renderView?.name ? renderView?.htmxFragment : undefined;
    const fragment = page.fragment ?? (htmxFragment && sendsPartial(exchange) ? htmxFragment : undefined);
    const layout = page.layout ?? renderView?.layout;
    // Copying costs a twentieth of a tiny page's request, and most pages need nothing added.
    const isComplete = handlerStatus === undefined && fragment === undefined && layout === undefined;
    return isComplete ? page : { ...page, handlerStatus, fragment, layout };
  }
}
