import type { Model, Page } from '#core';
import {
  hasModelToSerialize,
  isRedirect,
  isSerializer,
  type CallState,
  type InterceptorKind,
  type PageState,
} from './call-state.js';
import type { Serialize } from './class-serializer.js';
import { isPlain, pageOf, type CallFacts } from './page-of.js';
import { boxData, copyWith, escapeMarks, PageSnapshot, unmarked, withJsonForm, withVisitor } from './page-snapshot.js';

/**
 * What an interceptor of this kind is given for a state. `afterInterceptor` reads what it makes of that.
 *
 * @param serialize The rules of the serializers further out. JSON has no classes for them to go by, so they are
 * applied first if this interceptor turns the page into JSON, as a cache does.
 */
export function shownValue(state: CallState, kind: InterceptorKind, facts: CallFacts, serialize?: Serialize): unknown {
  if (state.kind === 'page') return shownPage(state, kind, facts, serialize);
  if (kind !== 'cache') return escapeMarks(state.value);
  if (facts.isForOneVisitor) return undefined;
  const { value } = state;
  const looksLikePage = value != null && pageOf(value, facts);
  return looksLikePage ? boxData(value) : escapeMarks(value);
}

function shownPage(state: PageState, kind: InterceptorKind, facts: CallFacts, serialize?: Serialize): unknown {
  const { page, shape, isPrivate } = state;
  // Emit undefined so that CacheInterceptor stores nothing.
  if (kind === 'cache' && isPrivate) return undefined;
  if (shape === 'name') return page.view;
  if (isSerializer(kind)) {
    if (hasModelToSerialize(state)) return modelToSerialize(page);
    // A schema would refuse an empty object, and a subclass of the class serializer may expect one.
    return kind === 'class-serializer' ? {} : undefined;
  }
  if (shape === 'model') {
    const marked = (model: Model): Model => {
      const escaped = escapeMarks(model) as Model;
      return isPrivate ? withVisitor(escaped, facts.visitor) : escaped;
    };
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

/** The handler's values as one object, as a schema or a DTO class describes them. */
function modelToSerialize(page: Page): Model {
  const { model, viewModel = {} } = page;
  const added = Object.keys(viewModel).filter((key) => !(key in model));
  if (added.length === 0) return model;
  return copyWith(model, Object.fromEntries(added.map((key) => [key, viewModel[key]])));
}

/** An instance is not copied, since its private fields would be lost. */
function copyOf(model: Model): Model {
  return isPlain(model) ? copyWith(model, {}) : model;
}
