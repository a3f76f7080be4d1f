import { isModelAndView, isUrlName, isView, roleOf, ViewResolutionError, type Page } from '#core';
import { isModel, isPlain, pageOf, type CallFacts } from './page-of.js';
import { isSnapshot, revive, unboxData, unescapeMarks, visitorOf, unmarked } from './page-snapshot.js';

/*
 * What a call has produced so far, on its way out through the interceptors. Every function here is pure.
 *
 *   the handler returns           fromHandler      -> data | page
 *   an interceptor answers alone  fromInterceptor  -> data | page | foreign
 *   an interceptor passes it on   afterInterceptor -> data | page; a page never becomes data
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
  /** What an ordinary interceptor is shown: the handler's own kind of result, wherever that says it all. */
  readonly shape: 'name' | 'model' | 'snapshot';
  /** The result was a string. */
  readonly isBareName: boolean;
  /** No cache may give it to another request. */
  readonly isPrivate: boolean;
}

/** A cache has answered with a page that was for another request. */
export interface ForeignState {
  readonly kind: 'foreign';
}

/** Nest's serializers and its cache are known by their class. All else is `'other'`. */
export type InterceptorKind = 'class-serializer' | 'schema-serializer' | 'cache' | 'other';

/** The state for the handler's own result, in which no key has a special meaning. */
export function fromHandler(result: unknown, facts: CallFacts): CallState {
  const page = pageOf(result, facts);
  if (page) return pageState(page, result, facts, false);
  if (isModelAndView(result)) throw notRendered(facts.plan);
  return { kind: 'data', value: result };
}

/** The state for what an interceptor gave in the handler's place, from a cache or after an error. */
export function fromInterceptor(value: unknown, kind: InterceptorKind, facts: CallFacts): CallState | ForeignState {
  const { plan } = facts;
  const box = kind === 'cache' ? unboxData(value) : undefined;
  if (box) return { kind: 'data', value: box.value };
  if (visitorOf(value) !== undefined && (isSnapshot(value) || plan.renderView)) return { kind: 'foreign' };
  // A wrapper is not opened, since data from a visitor could pose as one, and it must not go out either.
  if (kind === 'other' && plan.views !== 'none' && !isSnapshot(value) && snapshotIn(value)) throw wrappedPage(plan);
  if (isSnapshot(value)) {
    if (plan.views === 'none') throw notRendered(plan);
    return pageState(revive(value, plan.source), undefined, facts, false, 'snapshot');
  }
  return typeof value === 'string' && (mayReturnText(plan) || (kind !== 'cache' && facts.wasText(value)))
    ? { kind: 'data', value }
    : fromHandler(isModel(value) ? unmarked(value) : value, facts);
}

/** The state once an interceptor that was shown `state` has given `value`. */
export function afterInterceptor(state: CallState, value: unknown, kind: InterceptorKind, facts: CallFacts): CallState {
  if (state.kind === 'page') return afterPage(state, value, kind, facts);
  if (kind === 'cache')
    return facts.isForOneVisitor ? state : { kind: 'data', ...(unboxData(value) ?? { value: unescapeMarks(value) }) };
  return isModelAndView(value) ? fromHandler(value, facts) : { kind: 'data', value: unescapeMarks(value) };
}

function afterPage(state: PageState, value: unknown, kind: InterceptorKind, facts: CallFacts): PageState {
  const { page, shape, isPrivate } = state;
  const withModel = (changes: Partial<Page>): PageState => {
    const changed = { ...page, ...changes };
    return { ...state, page: changed, isPrivate: isPrivate || hasPrivateParts(changed) };
  };
  if (isSerializer(kind) && isModel(value) && !isModelAndView(value)) {
    return hasModelToSerialize(state) ? withModel({ model: value, viewModel: page.viewModel && {} }) : state;
  }
  const visitor = visitorOf(value);
  if (visitor !== undefined && visitor !== facts.visitor) return state;

  // Only an interceptor that was shown a snapshot can have copied one. Otherwise the mark is a visitor's text.
  const snapshot = shape !== 'snapshot' ? undefined : isSnapshot(value) ? value : snapshotIn(value);
  if (snapshot) {
    const { view = page.view, headers = page.headers, ...rest } = revive(snapshot, page.source);
    // A copy would empty a URL or a Set that is meant for the query.
    return view === page.view && isRedirect(page) ? state : withModel({ ...rest, view, headers });
  }
  if (typeof value === 'string' || isModelAndView(value) || isView(value)) {
    const other = pageOf(value, facts);
    if (!other) return state;
    // An interceptor that builds the same page anew cannot be expected to copy what no snapshot lists.
    const kept = isPrivate && other.view === page.view ? page : undefined;
    const [flash, headers] = [other.flash ?? kept?.flash, other.headers ?? kept?.headers];
    return pageState({ ...other, flash, headers, viewModel: page.viewModel }, value, facts, isPrivate);
  }
  // Whatever else it has made of a page, the model does not go out as JSON.
  return shape === 'model' && isModel(value) ? withModel({ model: unmarked(value) }) : state;
}

/** The snapshot in a wrapper such as `{ data }`. */
export function snapshotIn(wrapper: unknown): Parameters<typeof revive>[0] | undefined {
  return isModel(wrapper) ? Object.values(wrapper).find(isSnapshot) : undefined;
}

export function isSerializer(kind: InterceptorKind): boolean {
  return kind === 'class-serializer' || kind === 'schema-serializer';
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

function pageState(
  page: Page,
  result: unknown,
  facts: CallFacts,
  wasPrivate: boolean,
  given?: PageState['shape'],
): PageState {
  const isPrivate = wasPrivate || facts.isForOneVisitor || hasPrivateParts(page);
  return {
    kind: 'page',
    page,
    isPrivate,
    isBareName: typeof result === 'string',
    shape: given ?? shapeOf(page, result, isPrivate, facts),
  };
}

function shapeOf(page: Page, result: unknown, isPrivate: boolean, { plan }: CallFacts): PageState['shape'] {
  if (isModelAndView(result) || typeof page.view === 'object' || page.viewModel) return 'snapshot';
  if (typeof result !== 'string') return isPrivate && !isPlain(page.model) ? 'snapshot' : 'model';
  // A URL can hold a visitor's values too, and only an object can be marked as theirs.
  return mayReturnText(plan) || (isPrivate && isUrlName(result)) ? 'snapshot' : 'name';
}

/** Flashes and cookies are for one visitor, and JSON cannot bring a `View` back. */
function hasPrivateParts({ view, flash, headers = {} }: Page): boolean {
  const isPrivateHeader = ([name, value]: [string, unknown]): boolean =>
    /^set-cookie$/i.test(name) || (/^cache-control$/i.test(name) && /private|no-store/i.test(String(value)));
  return typeof view === 'object' || flash !== undefined || Object.entries(headers).some(isPrivateHeader);
}

/** The handler may set a content type itself, so a string of its that comes from a cache could be either. */
function mayReturnText(plan: CallFacts['plan']): boolean {
  return plan.hasPassthroughResponse && !plan.marked;
}

function notRendered({ label, hasResponseBody }: CallFacts['plan']): ViewResolutionError {
  const remedy = hasResponseBody
    ? 'it has @ResponseBody(). Remove that, or return plain data'
    : "under handlers: 'marked' it has neither @ViewController nor @RenderView. Add one, or choose 'explicit'";
  return new ViewResolutionError(
    'INVALID_RESULT',
    `${label} gave a ModelAndView, but ${remedy}. Nothing of it was sent.`,
  );
}

function wrappedPage({ label }: CallFacts['plan']): ViewResolutionError {
  const message = `An interceptor answered for ${label} with a page inside other data. Let it give the page as it was shown.`;
  return new ViewResolutionError('INVALID_RESULT', message);
}
