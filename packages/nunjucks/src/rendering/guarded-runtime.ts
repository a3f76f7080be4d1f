import { isPromise } from 'node:util/types';
import { markHandled } from '#core';
import { stockRuntime, type Callable, type Runtime } from '../internals.js';
import { ownerOfJson } from './json.js';

/** Nunjucks' runtime, without the two ways in which it lets data fail a page unseen or needlessly. */
export function guardedRuntime(): Runtime & { ownerOfJson: typeof ownerOfJson } {
  return {
    ...stockRuntime,
    suppressValue,
    asyncEach,
    ownerOfJson,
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
