import type { Model } from './model.js';

/** Whether an object has no class of its own, in whichever realm it was made. */
export function isPlain(model: object): boolean {
  const prototype = Object.getPrototypeOf(model) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * A shallow copy with some values added or replaced. It runs no getter, and keeps the class, from which a serializer
 * reads its rules.
 */
export function copyModel(source: object, values: Model = {}): Model {
  const properties = { ...Object.getOwnPropertyDescriptors(source), ...Object.getOwnPropertyDescriptors(values) };
  for (const property of Object.values(properties)) {
    property.configurable = true;
    if ('value' in property) property.writable = true;
  }
  const prototype = isPlain(source) ? (Object.getPrototypeOf(source) as object | null) : classOf(source);
  return Object.create(prototype, properties) as Model;
}

/**
 * A prototype for copies of an instance. Private fields cannot be copied, so a getter or a method that fails on the
 * copy with a TypeError, as reading one does, runs on the instance instead.
 */
function classOf(instance: object): object {
  const attempt = <T>(run: (self: unknown) => T, copy: unknown): T => {
    try {
      return run(copy);
    } catch (error) {
      if ((error as Error | undefined)?.name !== 'TypeError') throw error;
      return run(instance);
    }
  };
  return new Proxy(Object.create(Object.getPrototypeOf(instance) as object) as object, {
    get(prototype, key, copy) {
      const value = attempt<unknown>((self) => Reflect.get(prototype, key, self), copy);
      if (typeof value !== 'function' || key === 'constructor') return value;
      return (...args: unknown[]) => attempt<unknown>((self) => Reflect.apply(value, self, args), copy);
    },
    set: (prototype, key, value, copy) => attempt((self) => Reflect.set(prototype, key, value, self), copy),
  });
}
