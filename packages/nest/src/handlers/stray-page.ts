import { isModelAndView, ViewResolutionError } from '#core';
import type { HandlerCall } from './handler-call.js';
import { isModel } from './page-of.js';
import { isSnapshot, mentionsSnapshot } from './page-snapshot.js';

/** Throws if data has a `ModelAndView` anywhere in it. A serializer would copy its model without asking `toJSON`. */
export function refuseNestedPage(data: unknown, { plan }: HandlerCall): void {
  if (!contains(data, isModelAndView)) return;
  const message = `${plan.label} gave a ModelAndView inside other data. Return it by itself. Nothing of it was sent.`;
  throw new ViewResolutionError('INVALID_RESULT', message);
}

/**
 * Keeps an interceptor that has been shown a page from sending it as JSON, by itself or in an exception.
 *
 * @returns What lifts the guard, for when the page is rendered. It gives `false` if the guard has answered.
 */
export function guardResponse({ plan, request: { port, runtime } }: HandlerCall): () => boolean {
  const response = port.response as unknown as { send: (this: object, body?: unknown) => unknown };
  const { send } = response;
  let isLifted = false;
  let isRefused = false;
  // Express's json() sends text, and Fastify is given the object.
  const holdsPage = (body: unknown): boolean =>
    typeof body === 'string' ? mentionsSnapshot(body) : contains(body, isSnapshot);
  response.send = (body) => {
    if (isLifted || !holdsPage(body)) return send.call(response, body);
    const message = `An interceptor tried to send the page of ${plan.label} as JSON. Let it pass the result on instead.`;
    runtime.log.error(new ViewResolutionError('INVALID_RESULT', message));
    port.status = 500;
    isRefused = true;
    return send.call(response, { statusCode: 500, message: 'Internal server error' });
  };
  return () => {
    isLifted = true;
    return !isRefused;
  };
}

/** Searches objects and collections to any depth, without running a getter. */
function contains(root: unknown, isWanted: (value: unknown) => boolean): boolean {
  const found = new Set<unknown>([root]);
  for (const value of found) {
    if (isWanted(value)) return true;
    for (const part of partsOf(value)) if (typeof part === 'object' && part !== null) found.add(part);
  }
  return false;
}

function partsOf(value: unknown): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) return (value as Set<unknown>).values();
  if (!isModel(value)) return [];
  return Object.keys(value).map((key): unknown => Object.getOwnPropertyDescriptor(value, key)?.value);
}
