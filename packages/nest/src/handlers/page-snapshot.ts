import { isRecord, ModelAndView, type Model, type Page } from '#core';

/**
 * Marks a page on its way through other interceptors, which may flatten it to a plain object or keep it as JSON.
 * A shared cache can hold one across a deployment, so the key names the format's version.
 */
const MARK = '$modelAndViewV1';

/** A `ModelAndView` that is still known for one after a serializer or a JSON cache has had it. */
export class PageSnapshot extends ModelAndView {
  readonly [MARK] = true;
  readonly viewModel: Model | undefined;

  constructor({ view, model, status, headers, fragment, viewModel }: Page) {
    super(view, model, { status, headers, fragment });
    this.viewModel = viewModel;
  }
}

export function isSnapshot(value: unknown): boolean {
  return markOf(value) === true;
}

/** The page in a snapshot or in a plain copy of one. */
export function revive(value: unknown, source: Page['source']): Page | undefined {
  if (!isSnapshot(value)) return undefined;
  const { view, model, status, headers, fragment, viewModel } = value as Partial<PageSnapshot>;
  return { view: view ?? undefined, model: model ?? {}, status, headers, fragment, viewModel, source };
}

/** Data that has the mark, as an echoed request can, gets it wrapped so that it never passes for a snapshot. */
export function escapeMark(value: unknown): unknown {
  const mark = markOf(value);
  return mark === undefined ? value : withMark(value as object, [mark]);
}

export function unescapeMark(value: unknown): unknown {
  const mark = markOf(value);
  return Array.isArray(mark) ? withMark(value as object, mark[0]) : value;
}

function markOf(value: unknown): unknown {
  return isRecord(value) && Object.hasOwn(value, MARK) ? value[MARK] : undefined;
}

/** The copy keeps its class, which a serializer reads its rules from. */
function withMark(source: object, mark: unknown): object {
  const property = { value: mark, enumerable: true, writable: true, configurable: true };
  const properties = { ...Object.getOwnPropertyDescriptors(source), [MARK]: property };
  return Object.create(Object.getPrototypeOf(source) as object | null, properties) as object;
}
