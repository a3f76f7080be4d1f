/** A value, or a promise of one. */
export type Awaitable<T> = T | Promise<T>;

/** Whether `await` would wait for the value. */
export function isPending(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as Partial<Promise<unknown>>).then === 'function';
}

/** `then`, but at once for a value that is there. A warm page needs no promise, and they are most of its overhead. */
export function andThen<T, Result>(value: Awaitable<T>, next: (value: T) => Awaitable<Result>): Awaitable<Result> {
  return isPending(value) ? Promise.resolve(value).then(next) : next(value);
}
