import { isMap } from 'node:util/types';
import { isObservable, lastValueFrom, merge, Observable, Subject, takeUntil } from 'rxjs';
import { StatusError } from './view-resolution-error.js';
import { isPending, type Awaitable } from './awaitable.js';
import { copyModel } from './copy-model.js';
import { markModelHandled } from './model.js';

/** The response that a model is for. */
interface Closing {
  onClose(listener: () => void): void;
}

/**
 * Awaits the top-level Promises and Observables of `model` together, and gives a copy that holds their values.
 * A model without any is given back as it is. Getters are not read. A `Map` stands for its entries. If one value fails,
 * the Observables are unsubscribed.
 *
 * @param response They are also unsubscribed when this response is over, after a timeout or because the client has left.
 */
export function settleModel<Source extends object | undefined>(
  model: Source,
  response?: Closing,
): Awaitable<Source | object> {
  if (!model) return model;
  if (Symbol.iterator in model && isMap(model))
    return settleModel(Object.fromEntries<unknown>(model as Map<string, unknown>), response);
  let pending: Promise<[string, unknown]>[] | undefined;
  let failure: Subject<void> | undefined;
  for (const key of Object.keys(model)) {
    const value: unknown = Object.getOwnPropertyDescriptor(model, key)?.value;
    if (typeof value !== 'object') continue;
    markModelHandled(value, 1);
    const promise = isObservable(value) ? lastValueOf(value, key, response, (failure ??= new Subject())) : value;
    if (isPending(promise)) (pending ??= []).push(Promise.resolve(promise).then((settled) => [key, settled]));
  }
  if (!pending) return model;
  const all = Promise.all(pending);
  all.catch(() => failure?.next());
  return all.then((entries) => copyModel(model, Object.fromEntries(entries)));
}

/** It rejects when the response is over, so that no page is rendered or cached with a value that was not the last. */
function lastValueOf(
  values: Observable<unknown>,
  key: string,
  response: Closing | undefined,
  failure: Observable<void>,
): Promise<unknown> {
  const closing = new Observable<never>((subscriber) =>
    response?.onClose(() => {
      if (subscriber.closed) return;
      const message = `The response was over before the Observable "${key}" of the model had completed.`;
      subscriber.error(new StatusError(500, 'INVALID_RESULT', message));
    }),
  );
  return lastValueFrom(takeUntil(merge(closing, failure))(values), { defaultValue: undefined });
}
