import type { Model, Page } from '#core';
import { isRedirect, isSerializer, type CallState, type InterceptorKind, type PageState } from './call-state.js';
import type { Serialize } from './class-serializer.js';
import { isPlain, pageOf, type CallFacts } from './page-of.js';
import {
  boxData,
  copyWith,
  escapeMark,
  PageSnapshot,
  unboxData,
  unmarked,
  withJsonForm,
  withVisitor,
} from './page-snapshot.js';

/**
 * What an interceptor of this kind is given for a state. `afterInterceptor` reads what it makes of that.
 *
 * @param serialize The rules of the serializers further out. JSON has no classes for them to go by, so they are
 * applied first if this interceptor turns the page into JSON, as a cache does.
 */
export function shownValue(state: CallState, kind: InterceptorKind, facts: CallFacts, serialize?: Serialize): unknown {
  if (state.kind === 'page') return shownPage(state, kind, facts, serialize);
  if (kind !== 'cache') return escapeMark(state.value);
  if (facts.isForOneVisitor) return undefined;
  const { value } = state;
  const looksLikePage = value != null && (pageOf(value, facts) ?? unboxData(value));
  return looksLikePage ? boxData(value) : escapeMark(value);
}

function shownPage(
  { page, shape, isPrivate }: PageState,
  kind: InterceptorKind,
  facts: CallFacts,
  serialize?: Serialize,
): unknown {
  // Emit undefined so that CacheInterceptor stores nothing.
  if (kind === 'cache' && isPrivate) return undefined;
  if (shape === 'name') return page.view;
  if (isSerializer(kind)) return shape === 'model' ? page.model : modelToSerialize(page);
  if (shape === 'model') {
    const marked = (model: Model): Model => escapeMark(isPrivate ? withVisitor(model, facts.visitor) : model) as Model;
    return serialize
      ? withJsonForm(marked(page.model), (model) => marked(serialize(unmarked(model))))
      : marked(page.model);
  }
  // A cache in memory keeps the very object, so what an outer interceptor adds for one visitor must go into a copy.
  const copies = isPrivate || !isRedirect(page);
  const own = copies
    ? { ...page, model: copyOf(page.model), viewModel: page.viewModel && copyOf(page.viewModel) }
    : page;
  return new PageSnapshot(own, isPrivate ? facts.visitor : undefined, isRedirect(page) ? undefined : serialize);
}

/** The handler's values as one object, as a schema or a DTO class describes them. A redirect is left alone. */
function modelToSerialize(page: Page): Model | undefined {
  const { model, viewModel = {} } = page;
  const added = Object.keys(viewModel).filter((key) => !(key in model));
  if (isRedirect(page) || (added.length === 0 && isPlain(model) && Object.keys(model).length === 0)) return undefined;
  if (added.length === 0) return model;
  return copyWith(model, Object.fromEntries(added.map((key) => [key, viewModel[key]])));
}

/** An instance is not copied, since its private fields would be lost. */
function copyOf(model: Model): Model {
  return isPlain(model) ? copyWith(model, {}) : model;
}
