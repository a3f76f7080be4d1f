import { AsyncResource } from 'node:async_hooks';
import { Observable } from 'rxjs';

/**
 * Delivers the values of `source` in the async context of its subscriber, as `await` does for a promise. A `Subject`
 * calls its subscribers in the context of whoever feeds it, which may be another visitor's request.
 */
export function keepAsyncContext<T>(source: Observable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const context = new AsyncResource('Subscriber');
    return source.subscribe({
      next: (value) => context.runInAsyncScope(() => subscriber.next(value)),
      error: (error: unknown) => context.runInAsyncScope(() => subscriber.error(error)),
      complete: () => context.runInAsyncScope(() => subscriber.complete()),
    });
  });
}
