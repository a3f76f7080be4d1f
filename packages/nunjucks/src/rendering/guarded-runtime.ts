import { isPromise } from 'node:util/types';
import { markHandled } from '#core';
import { stockRuntime, type Callable, type Runtime } from '../internals.js';
import { ownerOfJson } from './json.js';

/** Nunjucks' runtime, without the two ways in which it lets data fail a page unseen or needlessly. */
export function guardedRuntime(): Runtime & { ownerOfJson: typeof ownerOfJson; updateLoop: typeof updateLoop } {
  return {
    ...stockRuntime,
    suppressValue,
    asyncEach,
    ownerOfJson,
    updateLoop,
    // installJinjaCompat() replaces these two, and may be called at any time.
    memberLookup: (...args) => stockRuntime.memberLookup(...args),
    contextOrFrameLookup: (context, frame, name) => stockRuntime.contextOrFrameLookup(context, frame, name),
  };
}

/** Nunjucks would print "[object Promise]", and a rejection would then end the process. */
export function suppressValue(value: unknown, autoescape: boolean): unknown {
  if (typeof value !== 'object' || !isPromise(value)) return stockRuntime.suppressValue(value, autoescape);
  void markHandled(value);
  throw new Error('this value is a promise. Await it in the controller, or put it at the top level of the model.');
}

/** Nunjucks starts each turn from within the last, which overflows the stack when a long loop never has to wait. */
function asyncEach(items: unknown, dimensions: number, turn: Callable, done: Callable): void {
  let isRunning = false;
  let waiting: unknown[] | undefined;
  const flatTurn: Callable = (...args) => {
    waiting = args;
    if (isRunning) return;
    isRunning = true;
    while (waiting) {
      const next: unknown[] = waiting;
      waiting = undefined;
      turn(...next);
    }
    isRunning = false;
  };
  stockRuntime.asyncEach(items, dimensions, flatTurn, done);
}

/** `loop` stays one object for the whole loop, since a template can hold on to it or replace it. */
export function updateLoop(loop: Record<string, unknown> | undefined, index: number, length: number): object {
  const revindex = length - index;
  const first = index === 0;
  const last = index === length - 1;
  if (!loop) return { index: index + 1, index0: index, revindex, revindex0: revindex - 1, first, last, length };
  loop.index = index + 1;
  loop.index0 = index;
  loop.revindex = revindex;
  loop.revindex0 = revindex - 1;
  loop.first = first;
  loop.last = last;
  loop.length = length;
  return loop;
}
