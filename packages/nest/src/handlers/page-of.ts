import { isUint8Array } from 'node:util/types';
import { StreamableFile } from '@nestjs/common';
import { isModelAndView, isRecord, isView, type Model, type Page } from '#core';
import type { HandlerPlan } from './handler-plan.js';

/** What the meaning of a result depends on, beside the result itself. */
export interface CallFacts {
  readonly plan: HandlerPlan;
  /** The platform's response. Express's has a `render` method, but is no view. */
  readonly response: { readonly statusCode: number };
  /** The handler has set another content type than HTML, as a metrics endpoint does. */
  readonly declaresText: boolean;
  /** The object that `@ViewModel()` injected. */
  readonly viewModel: Model | undefined;
  /** What the handler put in its `@ViewModel()`, without the flash that it started with. */
  readonly ownViewModel: Model | undefined;
  /** The handler could read a flash or a refused form, so whatever it returns may hold a visitor's values. */
  readonly isForOneVisitor: boolean;
  /** The response's `Cache-Control` says `private` or `no-store`. */
  readonly forbidsCaching: boolean;
  readonly setsCookie: boolean;
  /** The response has an error status that is not the route's `@HttpCode`. */
  readonly hasErrorStatus: boolean;
  /** An interceptor has been shown the call's page. */
  readonly hasShownPage: boolean;
  /** The request's body, as parsed. */
  readonly requestBody: unknown;
  /** A GET or HEAD that no interceptor has refused, so the handler may run although an interceptor has answered. */
  readonly isRepeatable: boolean;
  /** A random id of this request. */
  readonly visitor: string;
}

/** The page that a result stands for, or `undefined` if it is data for Nest to send. */
export function pageOf(result: unknown, facts: CallFacts): Page | undefined {
  const { views, marked, renderView, source } = facts.plan;
  if (views === 'none') return undefined;
  const viewModel = facts.ownViewModel;
  if (typeof result === 'string') {
    const isName = views === 'names' && (marked || !facts.declaresText);
    return isName ? { view: result, model: {}, viewModel, source } : undefined;
  }
  if (isModelAndView(result)) {
    return { ...result, view: result.view ?? renderView?.name, model: modelOf(result.model, facts), viewModel, source };
  }
  if (isView(result) && !Object.is(result, facts.response)) return { view: result, model: {}, viewModel, source };
  if (!renderView || (result != null && !isModel(result))) return undefined;
  return { view: renderView.name, model: modelOf(result, facts), viewModel, source };
}

/** A returned `@ViewModel()` is part of the page already, and must not bring its flash along. */
function modelOf(model: Model | null | undefined, facts: CallFacts): Model {
  return model == null || model === facts.viewModel ? {} : model;
}

/** Whether a value is an object of named values, and not a body. */
export function isModel(value: unknown): value is Model {
  return isRecord(value) && !isBody(value);
}

/** Whether a value is a file, bytes, a stream or a web `Response`. */
export function isBody(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (Symbol.asyncIterator in value || value instanceof StreamableFile) return true;
  // Reading the global `Response` would load Node's fetch.
  return Symbol.toStringTag in value && (isUint8Array(value) || value[Symbol.toStringTag] === 'Response');
}
