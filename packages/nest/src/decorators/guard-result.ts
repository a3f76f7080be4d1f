import { isPromise } from 'node:util/types';
import { markModelHandled } from '#core';

/**
 * Makes a handler mark the promises in its model as handled the moment that it returns. After a timeout, or once the
 * client has left, Nest drops the result unseen, and a query in it that then failed would end the process.
 */
export function guardResult(target: object, key: string | symbol, descriptor: PropertyDescriptor | undefined): void {
  const handler: unknown = descriptor?.value;
  if (!descriptor || typeof handler !== 'function') return;
  const guarded = new Proxy(handler, {
    apply(method, controller, args) {
      const result: unknown = Reflect.apply(method, controller, args);
      if (isPromise(result)) result.then(markModelHandled, () => {});
      else markModelHandled(result);
      return result;
    },
  });
  for (const name of Reflect.getOwnMetadataKeys(handler)) {
    Reflect.defineMetadata(name, Reflect.getOwnMetadata(name, handler), guarded);
  }
  descriptor.value = guarded;
  // Compiled decorators define the method afterwards, but a decorator may also be called by hand.
  Object.defineProperty(target, key, descriptor);
}
