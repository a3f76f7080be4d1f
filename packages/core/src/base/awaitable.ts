/** A value, or a promise of one. */
export type Awaitable<T> = T | Promise<T>;

/** Whether `await` would wait for the value. */
export function isPending(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as Partial<Promise<unknown>>).then === 'function';
}

/** Like `then`, but calls `next` at once if the value is no promise. Promises would be most of a small page's cost. */
export function andThen<T, Result>(value: Awaitable<T>, next: (value: T) => Awaitable<Result>): Awaitable<Result> {
  return isPending(value) ? Promise.resolve(value).then(next) : next(value);
}
