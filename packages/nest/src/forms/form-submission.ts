import { HttpException, type CallHandler } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { catchError, defer, finalize, Observable, tap } from 'rxjs';
import {
  describeUndeclared,
  Exchange,
  FormBody,
  formEncodingOf,
  FormInput,
  formPage,
  MalformedFormError,
  RefusedForm,
  wantsForm,
  warnIfUnseen,
  messageFormatterOf,
  type Binding,
  type FormHandler,
  type FormPageOptions,
  type GroupShape,
  type Problem,
  type SentPart,
} from '#core';
import type { NodeRequestState } from '../platform/request-state.js';
import { replyWithPage } from '../rendering/deliver.js';
import { discardUploads } from './discard-uploads.js';
import { isGet, type FormSource } from './form-source.js';
import { isFormException, problemsOfFormException } from './form.exception.js';
import { withLateDefaults } from './late-defaults.js';
import { PipeWatch } from './pipe-watch.js';
import { isRefusal, problemsOfPipe, problemsOfUpload, refuseUnreadable } from './refusals.js';

/** What is known at start-up of a `@FormView` handler. */
export interface FormPlan extends FormPageOptions {
  readonly handler: FormHandler;
  readonly from: 'body' | 'query';
  /** The pipes on its `@UploadedFile()` and `@UploadedFiles()`. */
  readonly uploadPipes: readonly unknown[];
}

/**
 * The exception for each form that was refused in a GET. The form's page is fetched by a GET too, which could reach the
 * same handler again.
 */
const refusedGets = new WeakMap<RefusedForm, unknown>();

/** One request to a `@FormView` handler. */
export class FormSubmission {
  readonly #state: NodeRequestState;
  readonly #source: FormSource;
  readonly #shape: GroupShape;
  readonly #body: FormBody;
  /** The request has passed all of the application's interceptors, upload interceptors included. */
  #hasPassedInterceptors = false;
  /** The body is multipart, and no upload interceptor has read it yet. */
  #awaitsUpload: boolean;
  #binding: Binding | undefined;
  #refusal: { readonly error: unknown; readonly problems: readonly Problem[] } | undefined;

  constructor(
    readonly plan: FormPlan,
    state: NodeRequestState,
    source: FormSource,
    shape: GroupShape,
  ) {
    this.#state = state;
    this.#source = source;
    this.#shape = shape;
    const { headers, rawRequest } = state.port;
    this.#awaitsUpload = plan.from === 'body' && formEncodingOf(headers) === 'multipart' && !rawRequest.readableDidRead;
    this.#body = new FormBody(shape, () => source.sentParts(), state.runtime.settings.forms?.normalize);
  }

  /** Puts each field where the handler will get it, so that guards can see it there. */
  prepare(): void {
    const parsed = this.#source.read();
    const nested = parsed && this.#body.nest(parsed);
    if (nested) this.#source.replace(nested);
    // A page of search results shows the query in its form, even if nothing was refused.
    const fields = this.plan.from === 'query' ? this.#body.fieldsToShow(parsed) : undefined;
    if (fields?.children.size) this.#state.searchInput = new FormInput(fields, this.plan.handler);
  }

  /** The guards have passed the request, and the interceptors are next. */
  leaveGuards(): void {
    this.#body.leaveGuards(this.#source.read());
  }

  /**
   * Called when an interceptor calls `next.handle()`. If it has parsed an upload, the fields are nested for the later
   * interceptors, as they are for guards.
   */
  leaveInterceptor(): void {
    if (!this.#awaitsUpload || !this.#state.port.rawRequest.readableDidRead) return;
    this.#awaitsUpload = false;
    this.prepare();
    this.leaveGuards();
  }

  /** Converts the form, and runs the pipes and the handler. Their exception goes on to the other interceptors. */
  submit(next: CallHandler): Observable<unknown> {
    return defer(() => {
      this.#stopSecondRun();
      const restoreToken = this.#bind();
      if (this.#binding?.unreadable.length) throw refuseUnreadable(this.#binding);
      const needsWatch = wantsForm(this.#state) || Boolean(this.#binding?.lateDefaults.length);
      return (needsWatch ? this.#watchPipes(next) : next.handle()).pipe(tap(restoreToken));
    }).pipe(
      tap({
        error: (error) => {
          const isMalformed = error instanceof HttpException && error.cause instanceof MalformedFormError;
          if (isMalformed || this.#refusal || isFormException(error)) discardUploads(this.#state.port);
        },
      }),
    );
  }

  /**
   * Handles an error that no interceptor has caught. If it refuses the form, this renders the form's page and returns
   * the body for Nest to send. Any other error is rethrown.
   */
  async showAgain(error: unknown): Promise<unknown> {
    const exchange = new Exchange(this.#state);
    const form = this.#refusedFormOf(error, exchange);
    if (!form) throw error;
    if (isGet(this.#state) || this.plan.from === 'query') refusedGets.set(form, error);
    // The handler may have set these headers for the response that it then failed to give.
    for (const name of ['Content-Type', 'Content-Disposition']) exchange.replaceHeader(name, undefined);
    const reply = await replyWithPage(formPage(form, this.plan, exchange), exchange, this.#state.port);
    warnIfUnseen(form, this.plan.label, exchange);
    this.#warnIfMultipartIsUnread();
    return reply;
  }

  get #fileParts(): SentPart[] {
    return this.#source.sentParts()?.filter(({ file }) => file) ?? [];
  }

  /**
   * If the form's page is served by the handler that has just refused this GET, rethrows that handler's exception
   * instead of running it again.
   */
  #stopSecondRun(): void {
    const { root, runtime } = this.#state;
    const form = root.refusedForm;
    if (form?.input.handler !== this.plan.handler || !refusedGets.has(form)) return;
    runtime.warnOnce(
      `${this.plan.label} refused a GET and is also the page of its own form, so the visitor got no form. ` +
        'Give @FormView a view name, or a forward to another handler.',
    );
    // This warning names the cause, so none is needed about errors that the page did not show.
    form.wasRefusalShown = true;
    throw refusedGets.get(form);
  }

  #warnIfMultipartIsUnread(): void {
    if (!this.#hasPassedInterceptors || this.#binding || formEncodingOf(this.#state.port.headers) !== 'multipart')
      return;
    this.#state.runtime.warnOnce(
      `${this.plan.label} got a multipart form that nothing has read, so the form came back without its input. ` +
        'Add FileInterceptor or NoFilesInterceptor to the handler, or take the enctype off the form.',
    );
  }

  #refusedFormOf(error: unknown, exchange: Exchange): RefusedForm | undefined {
    if (!wantsForm(this.#state) || this.#state.port.headersSent) return undefined;
    // An error from before the last interceptor may come from an upload interceptor that has rejected a file.
    const files = this.#hasPassedInterceptors ? [] : this.#fileParts;
    const problems = this.#problemsOf(error) ?? problemsOfUpload(error, files);
    if (!problems) return undefined;
    const fields = files.length > 0 ? this.#body.fieldsOnWire() : this.#body.fieldsToShow(this.#source.rawInput());
    if (!fields) return undefined;
    const sentNames = this.#source.sentParts()?.map(({ name }) => name);
    const submission = { handler: this.plan.handler, fields, shape: this.#shape, sentNames };
    return new RefusedForm(submission, problems, messageFormatterOf(exchange.runtime.settings.forms, exchange));
  }

  #problemsOf(error: unknown): readonly Problem[] | undefined {
    const refusal = this.#refusal;
    if (refusal && error === refusal.error) return refusal.problems;
    if (isFormException(error)) return problemsOfFormException(error);
    // An interceptor may have wrapped the pipe's exception in one of the application's own.
    return isRefusal(error) ? refusal?.problems : undefined;
  }

  /**
   * Replaces the form on the request with its converted values. Returns a function that puts `_csrf` back as a
   * non-enumerable property, since CSRF middleware runs again for a forward.
   */
  #bind(): () => void {
    this.#hasPassedInterceptors = true;
    const parsed = this.#source.read() as { _csrf?: unknown } | undefined;
    // An interceptor that retries finds the form converted already.
    if (!parsed || parsed === this.#binding?.body) return () => {};
    const binding = (this.#binding = this.#convert(parsed));
    const { runtime } = this.#state;
    this.#source.replace(binding.body);
    // A visitor can choose a field's name, so it is logged only on the developer's machine.
    if (runtime.settings.debug) {
      for (const { message, key } of describeUndeclared(binding, this.plan.label)) runtime.warnOnce(message, key);
    }
    const value = parsed._csrf;
    return () => void (value !== undefined && Reflect.defineProperty(binding.body, '_csrf', { value }));
  }

  #convert(parsed: object): Binding {
    try {
      return this.#body.bind(parsed, () => this.#state.timeZone);
    } catch (cause) {
      if (!(cause instanceof MalformedFormError)) throw cause;
      const { status, message } = cause;
      throw new HttpException({ statusCode: status, error: STATUS_CODES[status], message }, status, { cause });
    }
  }

  #watchPipes(next: CallHandler): Observable<unknown> {
    const defaults = this.#binding?.lateDefaults ?? [];
    const watch = new PipeWatch((call) =>
      defaults.length > 0 && call.metadata?.type === this.plan.from ? withLateDefaults(defaults, call) : undefined,
    );
    return new Observable((subscriber) => watch.open(() => next.handle().subscribe(subscriber))).pipe(
      catchError((error: unknown) => this.#noteRefusal(error, watch)),
      finalize(() => watch.close()),
    );
  }

  /**
   * Waits for the other pipes, records the problems of all, and rethrows `error`. If a pipe has failed for another
   * reason than the form's input, that pipe's error is thrown instead.
   */
  async #noteRefusal(error: unknown, watch: PipeWatch): Promise<never> {
    if (!watch.failures.some((failure) => failure.error === error)) throw error;
    await watch.settle();
    const { file, files } = this.#state.port.request as { readonly file?: unknown; readonly files?: unknown };
    const uploads = { values: [file, files], pipes: this.plan.uploadPipes, parts: this.#fileParts };
    const problems = watch.failures.flatMap((failure) => {
      const found = problemsOfPipe(failure, this.plan.from, uploads);
      if (!found) throw failure.error;
      return found;
    });
    this.#refusal = { error, problems };
    throw error;
  }
}
