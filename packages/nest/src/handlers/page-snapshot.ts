import { isRecord, ModelAndView, type Model, type Page } from '#core';

/*
 * What interceptors are shown, and so what a cache may hold across a deployment. Each key names its format's version.
 *
 *   a page                   { view, model, status, headers, fragment, layout, viewModel, $modelAndViewV1: true }
 *   ...for one visitor       also $visitorV1: an id of its request. It has no flash, headers or View in it
 *   a @RenderView model      itself, with $visitorV1 if it is for one visitor
 *   data like a page         { $dataV1: { value } }, in Nest's cache only
 *   one of these keys, when a model or data has it: its value wrapped in an array
 */
const PAGE = '$modelAndViewV1';
const VISITOR = '$visitorV1';
const DATA = '$dataV1';
const KEYS = [PAGE, VISITOR, DATA];

/** On the `toJSON` that {@link withJsonForm} adds: the model that was copied. */
const ORIGINAL = Symbol('original');

/** A `ModelAndView` that is still known for one after an interceptor has copied it, or kept it as JSON. */
export class PageSnapshot extends ModelAndView {
  readonly [PAGE] = true;
  readonly viewModel: Model | undefined;
  readonly #toJson: ((model: Model) => Model) | undefined;

  /**
   * @param visitor Set for a page that only this request may be answered with.
   * @param toJson What a model becomes in JSON.
   */
  constructor(
    { view, model, status, headers, fragment, layout, flash, viewModel }: Page,
    visitor?: string,
    toJson?: (model: Model) => Model,
  ) {
    super(view, model, { status, headers, fragment, layout, flash });
    this.viewModel = viewModel;
    this.#toJson = toJson;
    if (visitor === undefined) return;
    Object.assign(this, { [VISITOR]: visitor });
    // An interceptor can read these, but no copy has them.
    const hidden = ['flash', 'headers', ...(typeof view === 'object' ? ['view'] : [])];
    for (const key of hidden) Object.defineProperty(this, key, { enumerable: false });
  }

  /** Unlike other `ModelAndView`s, this one is meant to become JSON. It never reaches Nest's reply. */
  override toJSON(): object {
    const { model, viewModel } = this;
    const toJson = #toJson in this ? this.#toJson : undefined;
    return toJson ? { ...this, model: toJson(model), viewModel: viewModel && toJson(viewModel) } : { ...this };
  }
}

/** Whether the value is a snapshot, or a plain copy of one. */
export function isSnapshot(value: unknown): value is Partial<PageSnapshot> {
  return ownValue(value, PAGE) === true;
}

/** The page in a snapshot. */
export function revive(snapshot: Partial<PageSnapshot>, source: Page['source']): Page {
  const { view, model, status, headers, fragment, layout, viewModel } = snapshot;
  return { view: view ?? undefined, model: model ?? {}, status, headers, fragment, layout, viewModel, source };
}

/** The id of the one request that a snapshot or a model is for, if it is not for everyone. */
export function visitorOf(value: unknown): string | undefined {
  const visitor = ownValue(value, VISITOR);
  return typeof visitor === 'string' ? visitor : undefined;
}

/** A copy of a plain model that only this request may be answered with. */
export function withVisitor(model: Model, visitor: string): Model {
  return copyWith(model, { [VISITOR]: visitor });
}

/** A copy of a model that becomes `toJson(model)` in JSON. */
export function withJsonForm(model: Model, toJson: (model: Model) => Model): Model {
  const toJSON = Object.assign(() => toJson(copy), { [ORIGINAL]: model });
  const copy: Model = Object.defineProperty(copyWith(model, {}), 'toJSON', { value: toJSON, configurable: true });
  return copy;
}

/** A model that an interceptor has passed on, without what was added to it here. */
export function unmarked(shown: Model): Model {
  const original = (ownValue(shown, 'toJSON') as { [ORIGINAL]?: Model } | undefined)?.[ORIGINAL];
  if (!original && visitorOf(shown) === undefined) return unescapeMarks(shown) as Model;
  // Only the original has the private fields of its class.
  if (original && hasSameValues(shown, original)) return unmarked(original);
  const copy = copyWith(shown, {});
  if (visitorOf(copy) !== undefined) delete copy[VISITOR];
  if (original) delete copy.toJSON;
  return unescapeMarks(copy) as Model;
}

function hasSameValues(a: Model, b: Model): boolean {
  const [keys, valueOf] = [
    Object.keys(a),
    (model: Model, key: string): unknown => Object.getOwnPropertyDescriptor(model, key)?.value,
  ];
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => key in b && Object.is(valueOf(a, key), valueOf(b, key)))
  );
}

/** Data or a model that has one of our keys, as an echoed request can, gets its value wrapped so that it means nothing. */
export function escapeMarks(value: unknown): unknown {
  const keys = KEYS.filter((key) => ownValue(value, key) !== undefined);
  return keys.length === 0
    ? value
    : copyWith(value as Model, Object.fromEntries(keys.map((key) => [key, [ownValue(value, key)]])));
}

export function unescapeMarks(value: unknown): unknown {
  const keys = KEYS.filter((key) => Array.isArray(ownValue(value, key)));
  const entries = keys.map((key) => [key, (ownValue(value, key) as unknown[])[0]] as const);
  return keys.length === 0 ? value : copyWith(value as Model, Object.fromEntries(entries));
}

/** Keeps data, such as text, from being read as a view name or a model when a cache gives it back. */
export function boxData(value: unknown): object {
  return { [DATA]: { value } };
}

/** What {@link boxData} was given, if the value is such a box. */
export function unboxData(value: unknown): { value: unknown } | undefined {
  const box = ownValue(value, DATA);
  return isRecord(box) ? { value: box.value } : undefined;
}

/** Whether JSON text has a snapshot in it. */
export function mentionsSnapshot(json: string): boolean {
  return json.includes(`"${PAGE}":true`);
}

/** A shallow copy with more values. It keeps its getters, and its class, which a serializer reads its rules from. */
export function copyWith(source: Model, values: Model): Model {
  const properties = { ...Object.getOwnPropertyDescriptors(source), ...Object.getOwnPropertyDescriptors(values) };
  for (const property of Object.values(properties)) property.configurable = true;
  return Object.create(Object.getPrototypeOf(source) as object | null, properties) as Model;
}

function ownValue(value: unknown, key: string): unknown {
  return isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}
