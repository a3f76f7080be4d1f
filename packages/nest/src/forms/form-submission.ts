import { HttpException, type CallHandler } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { catchError, defer, finalize, Observable, tap } from 'rxjs';
import {
  Exchange,
  FormBody,
  formEncodingOf,
  formPage,
  warnIfUnseen,
  MalformedFormError,
  problemsByField,
  wantsForm,
  type GroupShape,
  type FormPageOptions,
  type Problem,
  type RefusedForm,
  type SentParts,
} from '#core';
import type { NodeRequestState } from '../platform/request-state.js';
import { replyWithPage } from '../rendering/deliver.js';
import { discardUploads } from './discard-uploads.js';
import { isFormException } from './form.exception.js';
import { PipeWatch } from './pipe-watch.js';
import { isRefusal, problemsOfPipe, problemsOfUpload } from './refusals.js';

/** What is known at start-up of a `@FormView` handler. */
export interface FormPlan extends FormPageOptions {
  readonly shape: GroupShape;
  /** The pipes on its `@UploadedFile()` and `@UploadedFiles()`. */
  readonly uploadPipes: readonly unknown[];
}

interface FormRequest {
  body?: unknown;
  readonly file?: unknown;
  readonly files?: unknown;
}

/** One request to a `@FormView` handler. */
export class FormSubmission {
  readonly #state: NodeRequestState;
  readonly #request: FormRequest;
  readonly #body: FormBody;
  /** The request has come through the application's interceptors. */
  #hasArrived = false;
  #bound: object | undefined;
  #refusal: { readonly error: unknown; readonly problems: readonly Problem[] } | undefined;

  constructor(
    readonly plan: FormPlan,
    state: NodeRequestState,
    sent: SentParts | undefined,
  ) {
    this.#state = state;
    this.#request = state.port.request as FormRequest;
    this.#body = new FormBody(state.port.headers, sent);
  }

  /** Converts the body, and runs the pipes and the handler. Their exception goes on to the other interceptors. */
  submit(next: CallHandler): Observable<unknown> {
    return defer(() => {
      const restoreToken = this.#bindBody();
      return (wantsForm(this.#state) ? this.#watchPipes(next) : next.handle()).pipe(tap(restoreToken));
    }).pipe(
      tap({
        error: (error) => {
          const isMalformed = error instanceof HttpException && error.cause instanceof MalformedFormError;
          if (isMalformed || this.#refusal || isFormException(error)) discardUploads(this.#state.port);
        },
      }),
    );
  }

  /** Gives Nest's reply with the form's page, for an error that has passed all the interceptors. Or rejects with it. */
  async showAgain(error: unknown): Promise<unknown> {
    const form = this.#refusedBy(error);
    if (!form) throw error;
    const exchange = new Exchange(this.#state);
    // The handler may have described the answer that it meant to give.
    for (const name of ['Content-Type', 'Content-Disposition']) exchange.replaceHeader(name, undefined);
    const reply = await replyWithPage(formPage(form, this.plan, exchange), exchange, this.#state.port);
    warnIfUnseen(form, this.plan.label, exchange);
    this.#warnIfUnread();
    return reply;
  }

  #warnIfUnread(): void {
    if (!this.#hasArrived || this.#bound || formEncodingOf(this.#state.port.headers) !== 'multipart') return;
    this.#state.runtime.warnOnce(
      `${this.plan.label} got a multipart form that nothing has read, so the form came back without its input. ` +
        'Add FileInterceptor or NoFilesInterceptor to the handler, or take the enctype off the form.',
    );
  }

  #refusedBy(error: unknown): RefusedForm | undefined {
    if (!wantsForm(this.#state) || this.#state.port.headersSent) return undefined;
    const refusal = this.#refusal;
    // An interceptor may have put the refusal in an exception of the application's own.
    const isOfPipes = refusal && (error === refusal.error || (isRefusal(error) && !isFormException(error)));
    const thrown = isFormException(error) ? problemsByField(error.errors) : undefined;
    const problems = isOfPipes ? refusal.problems : thrown;
    const files = this.#hasArrived ? [] : this.#body.fileParts;
    if (files.length === 0) return problems && this.#body.refuse(problems, this.#request.body);
    const ofUpload = problems ?? problemsOfUpload(error, files);
    return ofUpload && this.#body.refuseUpload(ofUpload);
  }

  /** Gives a function that puts the CSRF token back, unlisted, for the check that a forward goes through again. */
  #bindBody(): () => void {
    this.#hasArrived = true;
    const parsed = this.#request.body as { _csrf?: unknown } | undefined;
    // An interceptor that retries finds the body converted already.
    if (this.#bound && this.#bound === parsed) return () => {};
    try {
      const body = (this.#bound = this.#body.bind(parsed, this.plan.shape));
      if (body) this.#request.body = body;
      const value = parsed?._csrf;
      return () => void (body && value !== undefined && Reflect.defineProperty(body, '_csrf', { value }));
    } catch (cause) {
      if (!(cause instanceof MalformedFormError)) throw cause;
      const { status, message } = cause;
      throw new HttpException({ statusCode: status, error: STATUS_CODES[status], message }, status, { cause });
    }
  }

  #watchPipes(next: CallHandler): Observable<unknown> {
    const watch = new PipeWatch();
    return new Observable((subscriber) => watch.open(() => next.handle().subscribe(subscriber))).pipe(
      catchError((error: unknown) => this.#noteRefusal(error, watch)),
      finalize(() => watch.close()),
    );
  }

  /** Gathers what all the pipes have found, and throws on. A failure that is no refusal of the form comes first. */
  async #noteRefusal(error: unknown, watch: PipeWatch): Promise<never> {
    if (!watch.failures.some((failure) => failure.error === error)) throw error;
    await watch.settle();
    const { file, files } = this.#request;
    const uploads = { values: [file, files], pipes: this.plan.uploadPipes, parts: this.#body.fileParts };
    const problems = watch.failures.flatMap((failure) => {
      const found = problemsOfPipe(failure, uploads);
      if (!found) throw failure.error;
      return found;
    });
    this.#refusal = { error, problems };
    throw error;
  }
}
