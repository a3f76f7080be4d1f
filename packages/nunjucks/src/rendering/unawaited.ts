/*
 * A template cannot await a promise below the top level of the model, such as the one that a lazy relation's getter
 * gives. Nunjucks would treat it as an empty object, and its rejection would end the process.
 */
import { markHandled } from '#core';

/** The error for a template that has used a promise as if it were its value. */
export function promiseError(promise: Promise<unknown>, name = 'this value'): Error {
  void markHandled(promise);
  return new Error(`${name} is a promise. Await it in the controller, or put it at the top level of the model.`);
}

/** Stands in for a property that is a promise. An async filter can await it, and any other use throws. */
export function unawaited(promise: Promise<unknown>, key: unknown): Promise<unknown> {
  const refuse = (): never => {
    throw promiseError(promise, `the property "${String(key)}"`);
  };
  return new Proxy(markHandled(promise), {
    ownKeys: refuse,
    get(_, name) {
      if (typeof name === 'string' && (!(name in promise) || name === 'toString' || name === 'valueOf')) refuse();
      const value: unknown = Reflect.get(promise, name);
      return typeof value === 'function' && name !== 'constructor' ? (value.bind(promise) as unknown) : value;
    },
  });
}
