import { isMap } from 'node:util/types';
import { isObservable, lastValueFrom } from 'rxjs';
import { isPending, type Awaitable } from './awaitable.js';
import { assignModel, markModelHandled, setValue } from './model.js';

/**
 * Awaits the top-level Promises and Observables of `model` together, and gives a copy that holds their values.
 * A model without any is given back as it is. Getters are not read. A `Map` stands for its entries.
 */
export function settleModel<Source extends object | undefined>(model: Source): Awaitable<Source | object> {
  if (!model) return model;
  markModelHandled(model);
  if (Symbol.iterator in model && isMap(model))
    return settleModel(Object.fromEntries<unknown>(model as Map<string, unknown>));
  let pending: Promise<[string, unknown]>[] | undefined;
  for (const key of Object.keys(model)) {
    const value: unknown = Object.getOwnPropertyDescriptor(model, key)?.value;
    if (typeof value !== 'object') continue;
    const promise = isObservable(value) ? lastValueFrom(value, { defaultValue: undefined }) : value;
    if (isPending(promise)) (pending ??= []).push(Promise.resolve(promise).then((settled) => [key, settled]));
  }
  if (!pending) return model;
  return Promise.all(pending).then((entries) => {
    const copy = assignModel({}, model);
    for (const [key, value] of entries) setValue(copy, key, value);
    return copy;
  });
}
