import { isUint8Array } from 'node:util/types';
import { StreamableFile } from '@nestjs/common';
import { isModelAndView, isRecord, isView, type Model, type Page } from '#core';
import type { HandlerPlan } from './handler-plan.js';

/** What the meaning of a result depends on, beside the result itself. */
export interface CallFacts {
  readonly plan: Pick<
    HandlerPlan,
    'views' | 'renderView' | 'source' | 'label' | 'marked' | 'hasPassthroughResponse' | 'hasResponseBody'
  >;
  /** The platform's response. That of Express has a `render` method, and is no view. */
  readonly response: object;
  /** The handler has declared another type than HTML, as a metrics endpoint does. */
  readonly declaresText: boolean;
  /** The object that `@ViewModel()` injected. */
  readonly viewModel: Model | undefined;
  /** What the handler put in it, without the flash that it started with. */
  readonly ownViewModel: Model | undefined;
  /** The handler could read a visitor's own values, so whatever it returns may hold them. */
  readonly isForOneVisitor: boolean;
  /** Tells this request from every other. */
  readonly visitor: string;
  /** Whether this very text has been data on this route before, so that a cache may have it. */
  wasText(text: string): boolean;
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
  // A returned @ViewModel() is there already, and must not bring its flash along.
  const modelOf = (model: Model | null | undefined): Model => (model === facts.viewModel ? {} : (model ?? {}));
  if (isModelAndView(result)) {
    return { ...result, view: result.view ?? renderView?.name, model: modelOf(result.model), viewModel, source };
  }
  if (isView(result) && result !== facts.response) return { view: result, model: {}, viewModel, source };
  if (!renderView || (result != null && !isModel(result))) return undefined;
  return { view: renderView.name, model: modelOf(result), viewModel, source };
}

/** Whether a result is an object of named values, and no body that Nest can stream. */
export function isModel(value: unknown): value is Model {
  return (
    isRecord(value) && !(value instanceof StreamableFile) && !isUint8Array(value) && !(Symbol.asyncIterator in value)
  );
}

/** Whether an object has no class of its own, in whichever realm it was made. */
export function isPlain(model: object): boolean {
  const prototype = Object.getPrototypeOf(model) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
