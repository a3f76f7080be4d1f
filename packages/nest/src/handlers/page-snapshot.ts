import { copyModel, isRecord, ModelAndView, type Model, type Page } from '#core';

/*
 * What interceptors are shown, and so what a cache may hold across a deployment. Each mark names its format's version.
 *
 *   a page                 { view, model, viewModel, ...the options of a ModelAndView, $modelAndViewV1: true }
 *   ...for one visitor     also $visitorV1, the id of its request. It lists no flash, headers or View
 *   a @RenderView model    itself, with $visitorV1 if it is for one visitor
 *   data, in Nest's cache  itself, or { $dataV1: { value } } if it would pass for one of the above
 */
const PAGE = '$modelAndViewV1';
export const VISITOR = '$visitorV1';
const DATA = '$dataV1';
export const MARKS = [PAGE, VISITOR, DATA];

/** Brands the `toJSON` that {@link withJsonForm} adds. */
const JSON_FORM = Symbol('JSON form');

/** A `ModelAndView` that can still be recognized after an interceptor has copied it, or stored it as JSON. */
export class PageSnapshot extends ModelAndView {
  readonly [PAGE] = true;
  readonly viewModel: Model | undefined;
  readonly #toJson: ((model: Model) => Model) | undefined;

  /**
   * @param visitor Set for a page that only this request may be answered with.
   * @param toJson What a model becomes in JSON.
   */
  constructor(page: Page, visitor?: string, toJson?: (model: Model) => Model) {
    // An in-memory cache keeps this very object, so what an outer interceptor adds must not reach the page's own.
    super(page.view, copyModel(page.model), { ...optionsOf(page), flash: page.flash });
    this.viewModel = page.viewModel && copyModel(page.viewModel);
    this.#toJson = toJson;
    if (visitor === undefined) return;
    Object.assign(this, { [VISITOR]: visitor });
    // An interceptor can read these, but no copy has them.
    const hidden = ['flash', 'headers', ...(typeof page.view === 'object' ? ['view'] : [])];
    for (const key of hidden) Object.defineProperty(this, key, { enumerable: false });
  }

  /** Unlike other `ModelAndView`s, a snapshot is meant to become JSON. It never reaches Nest's reply. */
  override toJSON(): object {
    const { model, viewModel } = this;
    const toJson = #toJson in this ? this.#toJson : undefined;
    return toJson ? { ...this, model: toJson(model), viewModel: viewModel && toJson(viewModel) } : { ...this };
  }
}

/** A snapshot, a plain copy of one, or data that looks like one. */
export type Snapshot = Partial<PageSnapshot>;

export function isSnapshot(value: unknown): value is Snapshot {
  return ownValue(value, PAGE) === true;
}

/** Whether JSON text has a snapshot in it. */
export function mentionsSnapshot(json: string | Buffer): boolean {
  return json.includes(`"${PAGE}":`) && json.includes('"model":');
}

/** The page in a snapshot. It never has a flash. */
export function revive(snapshot: Snapshot, source: Page['source']): Page {
  const { view, model, viewModel } = snapshot;
  return { view: view ?? undefined, model: model ?? {}, ...optionsOf(snapshot), viewModel, source };
}

function optionsOf({ status, headers, fragment, layout, download }: Snapshot | Page): Partial<Page> {
  return { status, headers: headers && { ...headers }, fragment, layout, download };
}

export function hasMark(value: unknown, marks = MARKS): value is Model {
  return isRecord(value) && marks.some((mark) => Object.hasOwn(value, mark));
}

/** A copy without these marks, and without the `toJSON` of {@link withJsonForm}. */
export function withoutMarks(model: Model, marks = MARKS): Model {
  const copy = copyModel(model);
  for (const mark of marks) delete copy[mark];
  if (JSON_FORM in Object(ownValue(copy, 'toJSON'))) delete copy.toJSON;
  return copy;
}

/** A copy of a model that becomes `toJson(copy)` in JSON. */
export function withJsonForm(model: Model, toJson: (model: Model) => Model): Model {
  const copy = copyModel(model);
  const value = Object.assign(() => toJson(withoutMarks(copy)), { [JSON_FORM]: true });
  return Object.defineProperty(copy, 'toJSON', { value, configurable: true });
}

export function boxData(value: unknown): object {
  return { [DATA]: { value } };
}

/** What {@link boxData} was given, if the value is such a box. */
export function unboxData(value: unknown): { value: unknown } | undefined {
  const box = ownValue(value, DATA);
  return isRecord(box) ? { value: box.value } : undefined;
}

/** Reads a property without running a getter. */
export function ownValue(value: unknown, key: string): unknown {
  return isRecord(value) ? Object.getOwnPropertyDescriptor(value, key)?.value : undefined;
}
