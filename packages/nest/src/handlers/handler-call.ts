import { isUint8Array } from 'node:util/types';
import { StreamableFile } from '@nestjs/common';
import {
  assignModel,
  isModelAndView,
  isRecord,
  isView,
  markHandled,
  sendsPartial,
  type Exchange,
  type Model,
  type Page,
} from '#core';
import type { NodePort } from '../platform/node-port.js';
import type { HandlerPlan } from './handler-plan.js';

const CALL = Symbol.for('nest-view-resolution.call');

export function callOf(request: object): HandlerCall | undefined {
  return (request as { [CALL]?: HandlerCall })[CALL];
}

/** One request's call of a handler whose result may be a view. */
export class HandlerCall {
  /** What `@ViewModel()` injects. */
  viewModel: Model | undefined;
  /** The handler's own result, noted where other interceptors may change it: a page, or `null` for anything else. */
  returned: Page | null | undefined;
  /** The other interceptors were handed a bare model, so what they make of it is the model. */
  returnedModel = false;
  #flash: Model | undefined;
  #statusWasSet = false;

  constructor(
    readonly plan: HandlerPlan,
    readonly port: NodePort,
    readonly exchange: Exchange,
    /** Other interceptors stand between the view interceptor and the handler. */
    readonly isShared: boolean,
  ) {
    if (plan.hasPassthroughResponse && plan.presetStatus === 201) this.#watchStatus();
  }

  /** Lets {@link callOf} find this call. Done only where needed: Nest keeps what hangs on a request alive for longer. */
  attach(): void {
    (this.port.request as { [CALL]?: HandlerCall })[CALL] = this;
  }

  /** The handler has been shown a flash, so whatever it returns may hold some of it. */
  get hasFlash(): boolean {
    return this.#flash !== undefined;
  }

  /** The handler may set a content type itself, so a string of its that comes from a cache could be either. */
  get mayReturnText(): boolean {
    return this.plan.hasPassthroughResponse && !this.plan.marked;
  }

  openViewModel(flash: Model | undefined): void {
    this.#flash = flash;
    // A promise that rejects while the handler is still awaiting something else would end the process.
    this.viewModel = new Proxy(assignModel({}, flash), {
      set: (target, key, value) => Reflect.set(target, key, markHandled(value)),
    });
  }

  /** The page that a result stands for, or `undefined` if it is left to Nest. */
  toPage(result: unknown): Page | undefined {
    const { renderView, source } = this.plan;
    const viewModel = this.#ownViewModel();
    if (typeof result === 'string') return this.#isText() ? undefined : { view: result, model: {}, viewModel, source };
    // A returned @ViewModel() is there already, and must not bring its flash along.
    const modelOf = (model: Model | null | undefined): Model => (model === this.viewModel ? {} : (model ?? {}));
    if (isModelAndView(result))
      return { ...result, view: result.view ?? renderView?.name, model: modelOf(result.model), viewModel, source };
    // Express's response has a render method too.
    if (isView(result) && result !== (this.port.response as object))
      return { view: result, model: {}, viewModel, source };
    if (!renderView || (result != null && !isModel(result))) return undefined;
    return { view: renderView.name, model: modelOf(result), viewModel, source };
  }

  /** The page with what depends on this very request, and so is never cached with it. */
  complete(page: Page): Page {
    const { renderView, httpCode, presetStatus } = this.plan;
    const { status } = this.port;
    const handlerStatus = this.#statusWasSet || status !== presetStatus ? status : httpCode;
    // Another view would not have the block.
    const htmxFragment = page.view === renderView?.name ? renderView?.htmxFragment : undefined;
    const fragment = page.fragment ?? (htmxFragment && sendsPartial(this.exchange) ? htmxFragment : undefined);
    return { ...page, handlerStatus, fragment, layout: page.layout ?? renderView?.layout };
  }

  /** What the handler put there, without the flash that it started with. */
  #ownViewModel(): Model | undefined {
    if (!this.viewModel) return undefined;
    const own = assignModel({}, this.viewModel);
    for (const [key, value] of Object.entries(this.#flash ?? {})) if (own[key] === value) delete own[key];
    return own;
  }

  /** An unmarked handler that declares another type, as a metrics endpoint does, returns its body. */
  #isText(): boolean {
    const type = this.plan.marked ? undefined : this.port.getHeader('content-type');
    return type !== undefined && !/^\s*(?:text\/html|application\/xhtml\+xml)\s*(?:;|$)/i.test(String(type));
  }

  /** Nest has set 201 for a POST already, so only the assignment tells that the handler wants it too. */
  #watchStatus(): void {
    const response = this.port.rawResponse;
    let status = response.statusCode;
    const set = (code: number): void => {
      status = code;
      this.#statusWasSet = true;
    };
    Object.defineProperty(response, 'statusCode', { get: () => status, set, enumerable: true, configurable: true });
  }
}

export function isModel(value: unknown): value is Model {
  return (
    isRecord(value) && !(value instanceof StreamableFile) && !isUint8Array(value) && !(Symbol.asyncIterator in value)
  );
}
