import { randomUUID } from 'node:crypto';
import { assignModel, markModelHandled, sendsPartial, type Exchange, type Model, type Page } from '#core';
import type { FormSubmission } from '../forms/form-submission.js';
import type { NodeRequestState } from '../platform/request-state.js';
import type { CallState } from './call-state.js';
import type { Serialize } from './class-serializer.js';
import type { HandlerPlan } from './handler-plan.js';
import type { CallFacts } from './page-of.js';
import type { TextMemory } from './text-memory.js';
import { watchStatus } from './watch-status.js';

/** One request's call of a handler: the facts that `call-state.ts` decides by, read from the live request. */
export class HandlerCall implements CallFacts {
  viewModel: Model | undefined;
  /** What the interceptor that has just emitted hands to the next one out. Absent for the handler's own result. */
  handedOut: { readonly state: CallState; readonly value: unknown } | undefined;
  /** The rules of the class serializers that the call has passed on its way in. */
  serializeOutside: Serialize | undefined;
  /** The request as a form, if the handler has `@FormView`. */
  form: FormSubmission | undefined;
  /** Set once the response refuses to send a page as JSON. It lifts that again. */
  releaseResponse: (() => boolean) | undefined;
  #flash: Model | undefined;
  #statusWasSet = false;
  #visitor: string | undefined;

  constructor(
    readonly plan: HandlerPlan,
    readonly request: NodeRequestState,
    readonly texts: TextMemory,
  ) {
    // Nest has set 201 for a POST already, so only an assignment tells that the handler wants it too.
    if (plan.hasPassthroughResponse && plan.presetStatus === 201 && plan.views !== 'none') {
      watchStatus(request.port.rawResponse, () => (this.#statusWasSet = true));
    }
  }

  get response(): object {
    return this.request.port.response;
  }

  get declaresText(): boolean {
    const type = this.request.port.getHeader('content-type');
    return type !== undefined && !/^\s*(?:text\/html|application\/xhtml\+xml)\s*(?:;|$)/i.test(String(type));
  }

  get ownViewModel(): Model | undefined {
    if (!this.viewModel) return undefined;
    const own = assignModel({}, this.viewModel);
    for (const [key, value] of Object.entries(this.#flash ?? {})) if (own[key] === value) delete own[key];
    return own;
  }

  get isForOneVisitor(): boolean {
    const { root, isPersonal } = this.request;
    // The target of a forward finds its sender's flash among the request attributes.
    return (
      isPersonal || this.#flash !== undefined || (root !== this.request && (root.isPersonal || root.flash != null))
    );
  }

  get visitor(): string {
    return (this.#visitor ??= randomUUID());
  }

  wasText(text: string): boolean {
    return this.texts.has(this.plan.label, text);
  }

  /** Makes the object that `@ViewModel()` injects. */
  openViewModel(flash: Model | undefined): void {
    this.#flash = flash;
    // A promise that rejects while the handler is still awaiting something else would end the process.
    this.viewModel = new Proxy(assignModel({}, flash), {
      set: (target, key, value) => (markModelHandled(value, 1), Reflect.set(target, key, value)),
    });
  }

  /** The page with what depends on this very request, and so is never cached with it. */
  complete(page: Page, exchange: Exchange): Page {
    const { renderView, httpCode, presetStatus } = this.plan;
    const { status } = exchange.port;
    const handlerStatus = this.#statusWasSet || status !== presetStatus ? status : httpCode;
    // Another view would not have the block.
    const htmxFragment = page.view === renderView?.name ? renderView?.htmxFragment : undefined;
    const fragment = page.fragment ?? (htmxFragment && sendsPartial(exchange) ? htmxFragment : undefined);
    const layout = page.layout ?? renderView?.layout;
    // Copying costs a twentieth of a tiny page's request, and most pages need nothing added.
    const isComplete = handlerStatus === undefined && fragment === undefined && layout === undefined;
    return isComplete ? page : { ...page, handlerStatus, fragment, layout };
  }
}
