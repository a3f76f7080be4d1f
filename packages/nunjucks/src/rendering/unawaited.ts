/*
 * A template cannot await a promise that is below the top level of the model, or that a getter or a method gives, as a
 * lazy relation does. Nunjucks would treat it as an empty object, and its rejection would end the process.
 */
import { markHandled } from '#core';

/** The error for a template that has used a promise as if it were its value. */
export function promiseError(promise: Promise<unknown>, name = 'this value'): Error {
  void markHandled(promise);
  return new Error(`${name} is a promise. Await it in the controller, or put it at the top level of the model.`);
}

/**
 * Gives any value back but a promise, which gets a stand-in. An async filter can await the stand-in, and any other use
 * throws. `key` names the variable, property or method that the value came from.
 */
export function unawaited(value: unknown, key: unknown): unknown {
  return value instanceof Promise ? standInFor(markHandled(value), String(key)) : value;
}

function standInFor(promise: Promise<unknown>, key: string): Promise<unknown> {
  const refuse = (): never => {
    throw promiseError(promise, `the value of "${key}"`);
  };
  return new Proxy(promise, {
    ownKeys: refuse,
    get(_, name) {
      if (typeof name === 'string' && (!(name in promise) || name === 'toString' || name === 'valueOf')) refuse();
      const value: unknown = Reflect.get(promise, name);
      return typeof value === 'function' && name !== 'constructor' ? (value.bind(promise) as unknown) : value;
    },
  });
}
