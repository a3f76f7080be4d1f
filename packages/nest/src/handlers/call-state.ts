import { isModelAndView, isPlain, isUrlName, roleOf, ViewResolutionError, type Page } from '#core';
import { pageOf, type CallFacts } from './page-of.js';

/*
 * What a call has produced so far, on its way out through the interceptors. The transitions are pure functions:
 *
 *   the handler returns           fromHandler       data | page
 *   an interceptor is shown it    shownValue        (shown-value.ts)
 *   ...and answers                afterInterceptor  data | page; a page becomes data only by a refusal (read-answer.ts)
 *   an interceptor answers alone  fromInterceptor   data | page | miss (read-answer.ts)
 */
export type CallState = DataState | PageState;

/** A result that is Nest's to send. */
export interface DataState {
  readonly kind: 'data';
  readonly value: unknown;
}

export interface PageState {
  readonly kind: 'page';
  readonly page: Page;
  /** What an ordinary interceptor is shown: the handler's own kind of result, if that describes the whole page. */
  readonly shape: 'name' | 'model' | 'snapshot';
  /** The result was a string. */
  readonly isBareName?: boolean;
  /** It was made from a page that was for one visitor. */
  readonly wasPrivate?: boolean;
}

/** Nest's serializers and its cache are recognized by their class. Every other interceptor may be a cache too. */
export type InterceptorKind = 'class-serializer' | 'schema-serializer' | 'cache' | 'other';

/** The state for a handler's result, in which no key has a special meaning. */
export function fromHandler(result: unknown, facts: CallFacts): CallState {
  const page = pageOf(result, facts);
  if (page) return { kind: 'page', page, shape: shapeOf(page, result, facts), isBareName: typeof result === 'string' };
  if (!isModelAndView(result)) return { kind: 'data', value: result };
  const remedy = facts.plan.hasResponseBody
    ? 'it has @ResponseBody(). Remove that, or return plain data'
    : "under handlers: 'marked' it has neither @ViewController nor @RenderView. Add one, or choose 'explicit'";
  throw invalidResult(`${facts.plan.label} gave a ModelAndView, but ${remedy}.`);
}

function shapeOf(page: Page, result: unknown, facts: CallFacts): PageState['shape'] {
  if (isModelAndView(result) || typeof page.view === 'object' || page.viewModel) return 'snapshot';
  if (typeof result !== 'string') return 'model';
  // A URL can hold a visitor's flash, and only an object can be marked as theirs.
  return mayReturnText(facts) || (isUrlName(result) && facts.isForOneVisitor) ? 'snapshot' : 'name';
}

/** The handler may set a content type itself, so a bare string from a cache could be a name or text. */
export function mayReturnText({ plan }: CallFacts): boolean {
  return plan.hasPassthroughResponse && !plan.marked;
}

/** Whether the route is marked, or its handler has returned a page in this process. */
export function givesPages({ plan }: CallFacts): boolean {
  return plan.views !== 'none' && (plan.marked || plan.memory.gave === 'page');
}

/** Whether no cache may give the page to another request. A `View` counts, since JSON cannot bring it back. */
export function isPrivate({ page, wasPrivate }: PageState, facts: CallFacts): boolean {
  const isPrivateHeader = ([name, value]: [string, unknown]): boolean =>
    /^set-cookie$/i.test(name) || (/^cache-control$/i.test(name) && /private|no-store/i.test(String(value)));
  if (wasPrivate || facts.isForOneVisitor || facts.forbidsCaching || facts.setsCookie) return true;
  const { view, flash, headers = {} } = page;
  return typeof view === 'object' || flash !== undefined || Object.entries(headers).some(isPrivateHeader);
}

/** A redirect is left alone, and a schema is not asked about a page that has no model. */
export function hasModelToSerialize({ page, shape }: PageState): boolean {
  if (shape !== 'snapshot') return shape === 'model';
  const isEmpty =
    isPlain(page.model) && Object.keys(page.model).length + Object.keys(page.viewModel ?? {}).length === 0;
  return !isEmpty && !isRedirect(page);
}

export function isRedirect({ view }: Page): boolean {
  return typeof view === 'string' ? view.startsWith('redirect:') : view !== undefined && roleOf(view) === 'redirect';
}

export function invalidResult(problem: string): ViewResolutionError {
  return new ViewResolutionError('INVALID_RESULT', `${problem} Nothing of it was sent.`);
}
