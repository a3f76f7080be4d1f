import { isPromise } from 'node:util/types';
import { messageOf, quote } from '../base/describe.js';
import { assignModel, markHandled, type Model } from '../base/model.js';

/**
 * Copies a view's static attributes onto `target`. Getters run again for each request, and a promise that rejects does
 * not end the process.
 */
export function addStaticAttributes(target: Model, attributes: object | undefined): Model {
  assignModel(target, attributes, true);
  for (const [, promise] of promisesIn(target)) void markHandled(promise);
  return target;
}

/** Logs each promise among the attributes that rejects, since nothing else awaits it. */
export function reportRejections(attributes: Model, owner: string, log: { warn(message: string): void }): void {
  for (const [name, promise] of promisesIn(attributes)) {
    promise.catch((error: unknown) => {
      log.warn(`The promise in the attribute ${quote(name)} of ${owner} was rejected: ${messageOf(error)}`);
    });
  }
}

/** The attributes that are promises. It runs no getter. */
function promisesIn(attributes: Model): [name: string, promise: Promise<unknown>][] {
  return Object.entries(Object.getOwnPropertyDescriptors(attributes)).flatMap(([name, { value }]) =>
    isPromise(value) ? [[name, value]] : [],
  );
}
