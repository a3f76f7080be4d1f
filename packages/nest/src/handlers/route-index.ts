import type { ExecutionContext } from '@nestjs/common';
import { ViewResolutionError } from '#core';
import { mappingOf } from '../nest-internals.js';
import type { HandlerPlan } from './handler-plan.js';

type Clue = (plans: readonly HandlerPlan[], context: ExecutionContext) => HandlerPlan[];

/**
 * Tracing tools replace a handler with a wrapper, so the function that Nest calls need not be the one that was planned.
 * Its class stays. These tell the methods of a class apart, each by something else that a wrapper may have kept.
 */
const CLUES: readonly Clue[] = [sameFunction, sameMapping, sameName, sameRoute];

/** Finds the plan of the handler that is serving a request. */
export class RouteIndex {
  readonly #byClass = new Map<object, { plans: HandlerPlan[]; found: WeakMap<object, HandlerPlan> }>();

  constructor(plans: readonly HandlerPlan[]) {
    for (const plan of plans) {
      const entry = this.#byClass.get(plan.controller) ?? { plans: [], found: new WeakMap() };
      entry.plans.push(plan);
      this.#byClass.set(plan.controller, entry);
    }
  }

  /** `undefined` for a class that is no controller of this application. */
  find(context: ExecutionContext): HandlerPlan | undefined {
    const entry = this.#byClass.get(context.getClass());
    if (!entry) return undefined;
    let plan = entry.found.get(context.getHandler());
    if (!plan) entry.found.set(context.getHandler(), (plan = identify(entry.plans, context)));
    return plan;
  }
}

function identify(all: readonly HandlerPlan[], context: ExecutionContext): HandlerPlan {
  let plans = all;
  for (const clue of CLUES) {
    const fitting = plans.length > 1 ? clue(plans, context) : plans;
    if (fitting.length > 0) plans = fitting;
  }
  const first = plans[0] as HandlerPlan;
  if (plans.every((plan) => treatmentOf(plan) === treatmentOf(first))) return first;
  throw new ViewResolutionError(
    'INVALID_RESULT',
    `Cannot tell whether this request is for ${plans.map(({ label }) => label).join(' or ')}, so it is refused. ` +
      "Something has wrapped the handler: let the wrapper keep the method's name or its metadata.",
  );
}

function treatmentOf({ views, renderView, answersWith, takesViewModel, formView, label }: HandlerPlan): string {
  return JSON.stringify([views, renderView, answersWith, takesViewModel, formView && label]);
}

function sameFunction(plans: readonly HandlerPlan[], context: ExecutionContext): HandlerPlan[] {
  return plans.filter(({ handler, instanceHandler }) => [handler, instanceHandler].includes(context.getHandler()));
}

function sameMapping(plans: readonly HandlerPlan[], context: ExecutionContext): HandlerPlan[] {
  const wanted = JSON.stringify(mappingOf(context.getHandler()));
  return plans.filter(({ handler }) => JSON.stringify(mappingOf(handler)) === wanted);
}

function sameName(plans: readonly HandlerPlan[], context: ExecutionContext): HandlerPlan[] {
  const name = context.getHandler().name.replace(/^(?:bound )+/, '');
  return plans.filter(({ methodName }) => methodName === name);
}

/** The platform's router knows which pattern matched, and that ends in the method's own path. The longest fit wins. */
function sameRoute(plans: readonly HandlerPlan[], context: ExecutionContext): HandlerPlan[] {
  const { method, route, routeOptions } = context.getArgByIndex<MatchedRequest>(0);
  const matched = segmentsOf(String(route?.path ?? routeOptions?.url));
  const base = mappingOf(context.getClass()).paths;
  const fits = plans.map(({ handler }) => {
    const mapping = mappingOf(handler);
    if (!['ALL', method, method === 'HEAD' && 'GET'].includes(mapping.method ?? '')) return -1;
    const patterns = base.flatMap((start) => mapping.paths.map((path) => segmentsOf(`${start}/${path}`)));
    return Math.max(-1, ...patterns.filter((pattern) => matched.endsWith(pattern)).map(({ length }) => length));
  });
  const best = Math.max(0, ...fits);
  return plans.filter((_, index) => fits[index] === best);
}

interface MatchedRequest {
  readonly method: string;
  readonly route?: { readonly path: string | RegExp };
  readonly routeOptions?: { readonly url?: string };
}

/** `/a/b` however the slashes were written, and `''` for the root. */
function segmentsOf(path: string): string {
  return `/${path}`.replace(/\/+/g, '/').replace(/\/$/, '');
}
