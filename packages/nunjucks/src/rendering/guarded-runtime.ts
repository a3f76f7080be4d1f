import { isPromise } from 'node:util/types';
import type { Model } from '#core';
import { hasJinjaCompat, stockRuntime, type Callable, type Runtime } from '../internals.js';
import { ownerOfJson } from './json.js';
import { promiseError, unawaited } from './unawaited.js';

/** Nunjucks' runtime, except that printing a promise is an error, and a long async loop cannot overflow the stack. */
export function guardedRuntime(): Runtime & { ownerOfJson: typeof ownerOfJson; updateLoop: typeof updateLoop } {
  return {
    ...stockRuntime,
    suppressValue,
    asyncEach,
    ownerOfJson,
    updateLoop,
    fromIterator,
    memberLookup,
    // installJinjaCompat() replaces this, and may be called at any time.
    contextOrFrameLookup: (context, frame, name) => stockRuntime.contextOrFrameLookup(context, frame, name),
  };
}

/** Nunjucks would print "[object Promise]", and a rejection would then end the process. */
export function suppressValue(value: unknown, autoescape: boolean): unknown {
  if (typeof value !== 'object' || !isPromise(value)) return stockRuntime.suppressValue(value, autoescape);
  throw promiseError(value);
}

/** Nunjucks would loop over a promise as over an empty list. */
export function fromIterator(items: unknown): unknown {
  if (isPromise(items)) throw promiseError(items);
  return stockRuntime.fromIterator(items);
}

/** `target[key]`. Nunjucks reads a property twice too, but would drop the first promise that a getter makes. */
export function member(target: Model | null | undefined, key: string): unknown {
  if (target === undefined || target === null) return undefined;
  const first = target[key];
  return typeof first === 'function' || first instanceof Promise ? methodOrPromise(first, target, key) : target[key];
}

/** Leaves slices and Python's methods to the version that `installJinjaCompat()` installs. */
function memberLookup(...args: [target: unknown, key: unknown, ...slice: unknown[]]): unknown {
  const [target, key] = args as [Model | null | undefined, string];
  if (args.length > 2) return stockRuntime.memberLookup(...args);
  if (!hasJinjaCompat()) return member(target, key);
  const first = target?.[key];
  return first instanceof Promise ? unawaited(first, key) : stockRuntime.memberLookup(target, key);
}

/** What a template gets for a property whose first read gave a function or a promise. A method is bound to its object. */
export function methodOrPromise(first: unknown, target: Model, key: string): unknown {
  if (typeof first !== 'function') return unawaited(first, key);
  return (...args: unknown[]): unknown => unawaited((target[key] as Callable).apply(target, args), key);
}

/**
 * Nunjucks starts each iteration from within the previous one, which overflows the stack when a long loop never has to
 * wait.
 */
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

/** Updates `loop` for an iteration. It stays one object, since a template can keep a reference to it. */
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
