import { copyModel, type Model, type Page } from '#core';
import { givesPages, hasModelToSerialize, isPrivate, isRedirect } from './call-state.js';
import type { CallState, InterceptorKind, PageState } from './call-state.js';
import type { Serialize } from './class-serializer.js';
import { pageOf, type CallFacts } from './page-of.js';
import { boxData, hasMark, isSnapshot, PageSnapshot, VISITOR, withJsonForm, withoutMarks } from './page-snapshot.js';

/**
 * What an interceptor of this kind is given for a state. Nest's cache is given `undefined` for what it must not store.
 *
 * @param serialize The rules of the serializers further out. They go by classes, which JSON loses, so they are applied
 * early if this interceptor turns the page into JSON.
 */
export function shownValue(state: CallState, kind: InterceptorKind, facts: CallFacts, serialize?: Serialize): unknown {
  return state.kind === 'page' ? shownPage(state, kind, facts, serialize) : shownData(state.value, kind, facts);
}

function shownData(value: unknown, kind: InterceptorKind, facts: CallFacts): unknown {
  if (kind === 'cache') {
    if (facts.isForOneVisitor) return undefined;
    return hasMark(value) || (value != null && pageOf(value, facts)) ? boxData(value) : value;
  }
  // A route that revives stored pages marks a lookalike as one visitor's, which no process revives.
  const isRevivable = kind === 'other' && (facts.plan.views === 'names' || givesPages(facts)) && isSnapshot(value);
  return isRevivable && !(VISITOR in value) ? copyModel(value, { [VISITOR]: facts.visitor }) : value;
}

function shownPage(state: PageState, kind: InterceptorKind, facts: CallFacts, serialize?: Serialize): unknown {
  const { page, shape } = state;
  if (kind.endsWith('serializer') && shape !== 'name') {
    if (hasModelToSerialize(state)) return modelToSerialize(page);
    // A schema would refuse an empty object, and a subclass of the class serializer may expect one.
    return kind === 'class-serializer' ? {} : undefined;
  }
  const visitor = isPrivate(state, facts) ? facts.visitor : undefined;
  if (kind === 'cache' && visitor) return undefined;
  if (shape === 'name') return page.view;
  if (shape === 'snapshot') return new PageSnapshot(page, visitor, isRedirect(page) ? undefined : serialize);
  const mark = (given: Model): Model => {
    // A model that was spread from a visitor's JSON can have marks of its own.
    const model = hasMark(given) ? withoutMarks(given) : given;
    return visitor ? copyModel(model, { [VISITOR]: visitor }) : model;
  };
  return serialize ? withJsonForm(mark(page.model), (model) => mark(serialize(model))) : mark(page.model);
}

/** The model and the `@ViewModel()` as one object, as a schema or a DTO class describes them. */
function modelToSerialize({ model, viewModel = {} }: Page): Model {
  const added = Object.entries(viewModel).filter(([key]) => !(key in model));
  return added.length === 0 ? model : copyModel(model, Object.fromEntries(added));
}
