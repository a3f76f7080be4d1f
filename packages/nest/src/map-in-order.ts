import type { Observer, Subscriber } from 'rxjs';
import { isPending, type Awaitable } from '#core';
import { logger } from './logger.js';

/**
 * An observer that passes `project(await step(value))` on, in order. It does the work of `concatMap` and `map`, but
 * makes no inner Observable for a step that needs no waiting, as nearly none does.
 */
export function mapInOrder<Middle, Result>(
  subscriber: Subscriber<Result>,
  step: (value: unknown) => Awaitable<Middle>,
  project: (middle: Middle) => Result,
): Observer<unknown> {
  let queue: Promise<void> | undefined;
  const emit = (middle: Middle): void => void (subscriber.closed || subscriber.next(project(middle)));
  const error = (cause: unknown): void => end(() => subscriber.error(cause));
  const complete = (): void => end(() => subscriber.complete());
  return {
    next(value) {
      try {
        const middle = step(value);
        if (!queue && !isPending(middle)) emit(middle);
        else
          queue = Promise.all([middle, queue])
            .then(([settled]) => emit(settled))
            .catch(error);
      } catch (cause) {
        error(cause);
      }
    },
    error,
    complete: () => (queue ? void queue.then(complete) : complete()),
  };
}

/** Ending a stream runs the application's `finalize` callbacks. Here an exception from one would end the process. */
export function end(notify: () => void): void {
  try {
    notify();
  } catch (error) {
    logger.error(error);
  }
}
