import { isModelAndView, type Page } from '#core';
import { invalidResult } from './call-state.js';
import type { HandlerCall } from './handler-call.js';
import { isModel } from './page-of.js';
import { isSnapshot, mentionsSnapshot, ownValue } from './page-snapshot.js';

/** Throws if data has a `ModelAndView` anywhere in it. A serializer would copy its model without asking `toJSON`. */
export function refuseNestedPage(data: unknown, label: string): void {
  if (!contains(data, isModelAndView)) return;
  throw invalidResult(`${label} gave a ModelAndView inside other data. Return it by itself.`);
}

/** Whether a value has a snapshot with its model in it, at any depth or as JSON text. */
export function holdsSnapshot(value: unknown): boolean {
  const isText = (part: unknown) => typeof part === 'string' || Buffer.isBuffer(part);
  return contains(value, (part) => (isText(part) ? mentionsSnapshot(part) : isSnapshot(part) && 'model' in part));
}

/**
 * Whether an answer holds what the interceptor was shown, an object from the page's model, or a copy of the model. A
 * copy may have other keys, so it is known by having all of the model's strings and numbers.
 */
export function holdsPartOf(answer: unknown, shown: unknown, { model, viewModel }: Page): boolean {
  const held = everythingIn(answer);
  const isHeld = (part: unknown): boolean => held.has(part);
  const holdsModel = (source: unknown): boolean => {
    const values = [...everythingIn(source)].filter((part) => typeof part === 'string' || typeof part === 'number');
    const objects = [...partsOf(source)].filter((part) => typeof part === 'object' && part !== null);
    return objects.some(isHeld) || (values.length > 0 && values.every(isHeld));
  };
  return (shown !== undefined && isHeld(shown)) || holdsSnapshot(answer) || [model, viewModel].some(holdsModel);
}

/** Makes the response answer 500 instead of sending a snapshot, which an interceptor may try itself or in an exception. */
export function guardResponse(call: HandlerCall): void {
  if (call.responseGuard !== 'off') return;
  call.responseGuard = 'on';
  const response = call.response as { statusCode: number; send: (this: object, body?: unknown) => unknown };
  const { send } = response;
  response.send = (body) => {
    if (call.responseGuard === 'off' || !holdsSnapshot(body)) return send.call(response, body);
    const problem = `An interceptor tried to send the page of ${call.plan.label} as JSON. Let it pass the result on instead.`;
    call.state.runtime.log.error(invalidResult(problem));
    call.responseGuard = 'refused';
    response.statusCode = 500;
    return send.call(response, { statusCode: 500, message: 'Internal server error' });
  };
}

/** Searches objects and collections to any depth, without running a getter. */
export function contains(root: unknown, isWanted: (value: unknown) => boolean): boolean {
  const found = new Set<unknown>([root]);
  for (const value of found) {
    for (const part of partsOf(value)) {
      if (isWanted(part)) return true;
      if (typeof part === 'object') found.add(part);
    }
  }
  return isWanted(root);
}

/** The value, and all that it holds at any depth. */
function everythingIn(root: unknown): Set<unknown> {
  const found = new Set<unknown>();
  contains(root, (part) => !found.add(part));
  return found;
}

function partsOf(value: unknown): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) return (value as Set<unknown>).values();
  return isModel(value) ? Object.keys(value).map((key) => ownValue(value, key)) : [];
}
