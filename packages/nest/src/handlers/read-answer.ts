import { isModelAndView, isView, type Model, type Page } from '#core';
import { fromHandler, givesPages, hasModelToSerialize, invalidResult, isPrivate, isRedirect } from './call-state.js';
import { mayReturnText, type CallState, type DataState, type InterceptorKind, type PageState } from './call-state.js';
import { isBody, isModel, type CallFacts } from './page-of.js';
import { hasMark, isSnapshot, MARKS, ownValue, revive, unboxData, VISITOR, withoutMarks } from './page-snapshot.js';
import { contains, holdsPartOf, holdsSnapshot } from './stray-page.js';

/** What an interceptor was last shown, for which state, and the response's status at that moment. */
export interface Seen<State = CallState> {
  readonly kind: InterceptorKind;
  readonly state: State;
  readonly shown: unknown;
  readonly status: number;
  /** It changed the status before it called `next.handle()`. */
  readonly hasSetStatus?: boolean;
}

/** A cache has answered with an entry that this request may not have: another visitor's, or one that is not trusted. */
export type Miss = 'foreign' | 'untrusted';

/** The state for what an interceptor gave in the handler's place, from a cache or after an error. */
export function fromInterceptor(value: unknown, kind: InterceptorKind, facts: CallFacts): CallState | Miss {
  const state = isSnapshot(value) ? fromSnapshot(value, facts) : fromOtherValue(value, kind, facts);
  if (typeof state === 'string' || state.kind === 'data') return state;
  if (hasMark(value, [VISITOR])) return 'foreign';
  // The entry was stored for everyone, and this response says that it is for one visitor.
  if ((kind === 'cache' || isSnapshot(value)) && facts.isRepeatable && facts.forbidsCaching) return 'untrusted';
  return state.shape === 'model' ? withChanges(state, { model: withoutMarks(state.page.model) }) : state;
}

/** The route decides whether this is a stored page. Elsewhere it may be one, or a visitor's data, so neither is sent. */
function fromSnapshot(value: Model, { plan, isRepeatable, requestBody }: CallFacts): CallState | Miss {
  const { views, memory, source } = plan;
  const revives = views === 'names' || (views === 'objects' && (memory.gave === 'page' || isModelAndView(value)));
  // An interceptor that echoes the request's body would pass the visitor's mark on.
  if (revives && (isModelAndView(value) || !contains(requestBody, isSnapshot))) {
    return { kind: 'page', page: revive(value, source), shape: 'snapshot' };
  }
  // A POST cannot run again. Its replayed data is safe to send if it lacks the model that every stored page has.
  return revives || isRepeatable || memory.gave === 'nothing' || 'model' in value ? 'untrusted' : data(value);
}

function fromOtherValue(value: unknown, kind: InterceptorKind, facts: CallFacts): CallState | Miss {
  const { views, memory } = facts.plan;
  if (kind === 'cache' && hasMark(value)) {
    const box = unboxData(value);
    return box && (views === 'names' || hasMark(box.value)) ? data(box.value) : 'untrusted';
  }
  const isText = typeof value === 'string' && (mayReturnText(facts) || (kind !== 'cache' && memory.hasText(value)));
  // An interceptor further in may have been shown the page and then have thrown, as one whose commit fails does.
  const refuses = facts.hasErrorStatus && (value == null || (facts.hasShownPage && !namesPage(value)));
  const state = isText || refuses ? data(value) : fromHandler(value, facts);
  const mayGivePages = givesPages(facts) || (views !== 'none' && memory.gave === 'nothing');
  if (state.kind === 'page' || kind !== 'other' || !mayGivePages || !holdsSnapshot(value)) return state;
  // A wrapper around a stored page is not opened, since a visitor's data could pose as one, and is not sent either.
  if (givesPages(facts)) throw strayPage(facts);
  return 'untrusted';
}

/** The state once an interceptor has answered what it was shown; `undefined` if its answer means nothing for a page. */
export function afterInterceptor(seen: Seen, value: unknown, facts: CallFacts): CallState | undefined {
  const { kind, state, shown } = seen;
  if (value === undefined && shown === undefined) return state;
  if (state.kind === 'page') return afterPage(seen as Seen<PageState>, value, facts);
  if (value === state.value) return state;
  if (kind === 'cache') return data((unboxData(value) ?? { value }).value);
  if (isModelAndView(value) && !(VISITOR in value)) return fromHandler(value, facts);
  const isStoredPage = (givesPages(facts) || (state.value == null && isSnapshot(value))) && holdsSnapshot(value);
  if (isStoredPage && !holdsSnapshot(state.value)) throw strayPage(facts);
  return data(shown !== state.value && isModel(value) ? unmarked(value, shown, [VISITOR]) : value);
}

function afterPage(seen: Seen<PageState>, value: unknown, facts: CallFacts): CallState | undefined {
  const { kind, state, shown } = seen;
  const { page, shape } = state;
  if (kind.endsWith('serializer') && isModel(value) && !isModelAndView(value)) {
    return hasModelToSerialize(state) ? withChanges(state, { model: value, viewModel: page.viewModel && {} }) : state;
  }
  const isForeign = hasMark(value, [VISITOR]) && value[VISITOR] !== facts.visitor;
  // Only an interceptor that was shown a snapshot can have copied one. Otherwise the mark is a visitor's.
  if (shape === 'snapshot' && isSnapshot(value)) return isForeign ? state : afterSnapshot(seen, value, facts);
  const other = !isForeign && namesPage(value) ? fromHandler(value, facts) : undefined;
  if (other?.kind === 'page') {
    const wasPrivate = isPrivate(state, facts);
    // An interceptor that builds the same page anew cannot be expected to copy what no snapshot lists.
    const kept = wasPrivate && other.page.view === page.view ? page : undefined;
    const { flash = kept?.flash, headers = kept?.headers } = other.page;
    return { ...other, wasPrivate, page: { ...other.page, flash, headers, viewModel: page.viewModel } };
  }
  if (value !== shown && isRefusal(seen, value, facts)) {
    if (!holdsPartOf(value, shown, page)) return data(value);
    throw invalidResult(`An interceptor refused the page of ${facts.plan.label} with an answer that holds the page.`);
  }
  if (isForeign || value === undefined) return state;
  if (shape === 'name') return holdsPartOf(value, shown, page) ? state : undefined;
  // The copy keeps what outer interceptors add out of an in-memory cache.
  if (shape === 'model') return isModel(value) ? withChanges(state, { model: unmarked(value, shown, MARKS) }) : state;
  // A wrapper may hold a visitor's data too, so it never changes the view or the headers.
  const parts = isModel(value) ? Object.values(value).filter(isSnapshot) : [];
  const { model, viewModel } = parts.find((part) => part === shown) ?? parts[0] ?? {};
  return model && afterSnapshot(seen, { ...(shown as Model), model, viewModel }, facts);
}

function isRefusal(
  { state, shown, status, hasSetStatus }: Seen<PageState>,
  value: unknown,
  { response }: CallFacts,
): boolean {
  if (value === null || isBody(value)) return true;
  if (response.statusCode < 400) return false;
  if (response.statusCode !== status) return true;
  // An earlier error status may be the handler's, for a page that a wrapper or a new model must leave a page.
  const mayRefuse = hasSetStatus || (state.shape !== 'model' && value !== undefined);
  return mayRefuse && !holdsPartOf(value, shown, state.page);
}

function afterSnapshot({ state, shown }: Seen<PageState>, snapshot: Model, facts: CallFacts): PageState {
  const { page } = state;
  const { view = page.view, headers = page.headers, ...rest } = revive(snapshot, page.source);
  // A deep copy would empty a URL or a Set that is meant for the redirect's query.
  if (view === page.view && isRedirect(page) && snapshot.model !== ownValue(shown, 'model')) return state;
  return { ...withChanges(state, { ...rest, view, headers }), wasPrivate: isPrivate(state, facts) };
}

/** A copy of an answer without the marks that were put on `shown`, also where it wraps `shown` as `{ data }` does. */
function unmarked(answer: Model, shown: unknown, marks: string[]): Model {
  const copy = withoutMarks(answer, marks);
  for (const key of Object.keys(copy))
    if (ownValue(copy, key) === shown) copy[key] = withoutMarks(shown as Model, marks);
  return copy;
}

const namesPage = (value: unknown): boolean => typeof value === 'string' || isModelAndView(value) || isView(value);
const withChanges = (state: PageState, to: Partial<Page>): PageState => ({ ...state, page: { ...state.page, ...to } });
const data = (value: unknown): DataState => ({ kind: 'data', value });
const strayPage = ({ plan }: CallFacts): Error =>
  invalidResult(`An interceptor answered for ${plan.label} with a page inside other data, or in place of data.`);
