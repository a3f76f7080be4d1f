import type { IncomingMessage } from 'node:http';
import { Inject, Injectable, type CanActivate, type ExecutionContext, type Type } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { formEncodingOf, invalidOption, VIEW_RUNTIME, type ViewRuntime } from '#core';
import { onAdapter } from '../platform/on-adapter.js';
import { interceptorsOf, pipesOf, readFormParameters, type Enhancers, type RouteFacts } from '../nest-internals.js';
import { PlatformHost } from '../platform/platform-host.js';
import type { NodeRequestState } from '../platform/request-state.js';
import { loadTransformerStore, type TransformerStore } from './dto-metadata.js';
import { FormShapes } from './form-shapes.js';
import { bodySource, querySource } from './form-source.js';
import { FormSubmission, type FormPlan } from './form-submission.js';
import type { FormViewMetadata } from './form-view.decorator.js';
import { moveInnermost } from './form.interceptor.js';
import { watchPipe } from './pipe-watch.js';
import { WireTap } from './wire-tap.js';

/** What forms need of a handler's plan. */
interface Handler extends Pick<RouteFacts, 'answersWith'> {
  readonly controller: Type;
  readonly methodName: string;
  readonly handler: object;
  readonly instanceHandler: object | undefined;
  readonly label: string;
  readonly formView: FormViewMetadata | undefined;
}

type FindHandler = (context: ExecutionContext) => Handler | undefined;

/** The `@FormView` handlers of one application. */
@Injectable()
export class Forms {
  private readonly plans = new Map<Handler, { readonly plan: FormPlan; readonly shapes: FormShapes }>();
  private readonly submissions = new WeakMap<NodeRequestState, FormSubmission>();
  private readonly tap = new WireTap();
  private transformer: TransformerStore | undefined;

  constructor(
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
    @Inject(PlatformHost) private readonly platforms: PlatformHost,
  ) {
    if (!runtime.settings.helpers) return;
    onAdapter(adapterHost, () => this.listenBeforeParser());
  }

  /** Prepares the handlers and their pipes. Must run before Nest registers the routes. */
  connect(plans: readonly Handler[], enhancers: Enhancers, findHandler: FindHandler): void {
    for (const plan of plans) {
      const { formView, controller, handler, instanceHandler, methodName, label } = plan;
      if (!formView) continue;
      this.check(plan);
      const from = formView.from ?? 'body';
      const { parameters, pipes, uploadPipes } = readFormParameters(controller, methodName, from);
      const shared = [...pipesOf(controller), ...pipesOf(handler)];
      for (const target of [handler, instanceHandler ?? handler]) moveInnermost(interceptorsOf(target));
      for (const pipe of [...shared, ...pipes]) {
        if (typeof pipe === 'object' && pipe !== null) watchPipe(pipe);
      }
      const findPipes = enhancers.pipeFinderFor(controller);
      this.plans.set(plan, {
        plan: { ...formView, from, label, uploadPipes, handler: { controller, methodName } },
        shapes: new FormShapes(parameters, (parameter, request) => findPipes([...shared, ...parameter.pipes], request)),
      });
    }
    if (this.plans.size === 0) return;
    enhancers.onEachPipe(watchPipe);
    enhancers.addFirstGuard(this.guardFor(findHandler));
  }

  /** Nest calls this after it has called `configure()`. */
  async onModuleInit(): Promise<void> {
    if (this.plans.size > 0) this.transformer = await loadTransformerStore();
  }

  /** The request as a form, if the handler takes one. Call it after the guards and before the interceptors. */
  open(handler: Handler, state: NodeRequestState): FormSubmission | undefined {
    const submission = this.submissionOf(handler, state);
    submission?.leaveGuards();
    return submission;
  }

  private submissionOf(handler: Handler, state: NodeRequestState): FormSubmission | undefined {
    const { plan, shapes } = this.plans.get(handler) ?? {};
    if (!plan || !shapes) return undefined;
    const opened = this.submissions.get(state);
    if (opened?.plan === plan) return opened;
    this.tap.listen(state.port.rawRequest, 'multipart');
    const source = plan.from === 'query' ? querySource(state) : bodySource(state, this.tap);
    const submission = new FormSubmission(plan, state, source, shapes.shapeFor(state.port.request, this.transformer));
    this.submissions.set(state, submission);
    submission.prepare();
    return submission;
  }

  /** A guard that always passes. It nests a form's fields before the application's guards read them. */
  private guardFor(findHandler: FindHandler): CanActivate {
    const searching = new Set(
      [...this.plans.values()].flatMap(({ plan }) => (plan.from === 'query' ? [plan.handler.controller] : [])),
    );
    return {
      canActivate: (context) => {
        if (context.getType() !== 'http') return true;
        const [request, response] = context.getArgs<[IncomingMessage, object]>();
        const mayBeForm = searching.has(context.getClass()) || formEncodingOf(request.headers) !== undefined;
        const handler = mayBeForm ? findHandler(context) : undefined;
        if (handler?.formView) this.submissionOf(handler, this.platforms.stateOf(request, response));
        return true;
      },
    };
  }

  private check({ label, answersWith }: Handler): void {
    if (!this.runtime.settings.helpers) {
      throw invalidOption(
        `@FormView on ${label} needs "helpers: true" in ViewResolutionModule, which gives templates "form".`,
      );
    }
    if (answersWith) {
      const remedy = answersWith === '@Res' ? 'Use @Res({ passthrough: true }), and return' : 'Remove that, and return';
      throw invalidOption(
        `@FormView on ${label} cannot show a form beside ${answersWith}. ${remedy} a view or "redirect:…".`,
      );
    }
  }

  /**
   * Express parses a urlencoded body before it knows the route, so the field names must be recorded in middleware.
   * Fastify's parser keeps the names as they were sent, and needs no recording.
   */
  private listenBeforeParser(): void {
    const adapter = this.adapterHost.httpAdapter;
    if (adapter?.getType() !== 'express') return;
    adapter.use((request: IncomingMessage, _response: unknown, next: () => void) => {
      if (this.plans.size > 0 && request.method !== 'GET') this.tap.listen(request, 'urlencoded');
      next();
    });
  }
}
