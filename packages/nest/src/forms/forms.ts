import type { IncomingMessage } from 'node:http';
import { Inject, Injectable, type Type } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { DtoShapes, invalidOption, VIEW_RUNTIME, type ReadProperties, type ViewRuntime } from '#core';
import { onAdapter } from '../platform/on-adapter.js';
import { interceptorsOf, pipesOf, readFormParameters, type Enhancers, type RouteFacts } from '../nest-internals.js';
import type { NodeRequestState } from '../platform/request-state.js';
import { loadDtoReader } from './dto-metadata.js';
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

/** The `@FormView` handlers of one application. */
@Injectable()
export class Forms {
  private readonly plans = new Map<Handler, FormPlan>();
  private readonly tap = new WireTap();
  private readDto: ReadProperties = () => [];

  constructor(
    @Inject(VIEW_RUNTIME) private readonly runtime: ViewRuntime,
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
  ) {
    if (!runtime.settings.helpers) return;
    onAdapter(adapterHost, () => this.listenBeforeParser());
  }

  /** Prepares the handlers and their pipes. Must run before Nest registers the routes. */
  connect(plans: readonly Handler[], enhancers: Enhancers): void {
    const shapes = new DtoShapes((dto) => this.readDto(dto));
    for (const plan of plans) {
      const { formView, controller, handler, instanceHandler, methodName, label } = plan;
      if (!formView) continue;
      this.check(plan);
      const { bodies, pipes, uploadPipes } = readFormParameters(controller, methodName);
      for (const target of [handler, instanceHandler ?? handler]) moveInnermost(interceptorsOf(target));
      for (const pipe of [...pipesOf(controller), ...pipesOf(handler), ...pipes]) {
        if (typeof pipe === 'object' && pipe !== null) watchPipe(pipe);
      }
      this.plans.set(plan, { ...formView, label, uploadPipes, shape: shapes.ofBody(bodies) });
    }
    if (this.plans.size > 0) enhancers.onEachPipe(watchPipe);
  }

  /** Nest calls this after it has called `configure()`. */
  async onModuleInit(): Promise<void> {
    if (this.plans.size > 0) this.readDto = await loadDtoReader();
  }

  /** Begins a request to a handler, if that takes a form. Must run before any upload interceptor. */
  open(handler: Handler, state: NodeRequestState): FormSubmission | undefined {
    const plan = this.plans.get(handler);
    if (!plan) return undefined;
    const { rawRequest } = state.port;
    this.tap.listen(rawRequest, 'multipart');
    const sent = this.tap.partsOf(rawRequest) ?? this.tap.partsOf((state.root as NodeRequestState).port.rawRequest);
    return new FormSubmission(plan, state, sent);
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

  /** Express parses a urlencoded body before it knows the route. Fastify's parser leaves the names as they are. */
  private listenBeforeParser(): void {
    const adapter = this.adapterHost.httpAdapter;
    if (adapter?.getType() !== 'express') return;
    adapter.use((request: IncomingMessage, _response: unknown, next: () => void) => {
      if (this.plans.size > 0 && request.method !== 'GET') this.tap.listen(request, 'urlencoded');
      next();
    });
  }
}
