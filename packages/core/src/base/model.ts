import { isMap, isPromise, isProxy } from 'node:util/types';

/** The named values that a view renders. */
export type Model = Record<string, unknown>;

/**
 * Copies what a template can read from `source` onto `target`. Getters stay lazy. Getters and methods keep `source` as
 * their `this`, so private fields work. The copy remembers each getter's first value, unless `live` is set. Set it for
 * a copy that serves more than one request.
 */
export function assignModel(target: Model, source: object | undefined, live = false): Model {
  if (!source) return target;
  assignInherited(target, source, Object.getPrototypeOf(source) as object | null, live);
  for (const key of Object.keys(source)) {
    const property = Object.getOwnPropertyDescriptor(source, key);
    if (property && 'value' in property) setValue(target, key, property.value);
    else setLazy(target, key, () => Reflect.get(source, key), live);
  }
  return target;
}

function assignInherited(target: Model, source: object, prototype: object | null, live: boolean): void {
  const next = prototype && (Object.getPrototypeOf(prototype) as object | null);
  if (!prototype || !next) return; // The last link is Object.prototype, of whichever realm.
  assignInherited(target, source, next, live);
  for (const key of Object.getOwnPropertyNames(prototype)) {
    if (key === 'constructor') continue;
    const isMethod = typeof Object.getOwnPropertyDescriptor(prototype, key)?.value === 'function';
    const read = (): unknown => {
      const value: unknown = Reflect.get(source, key);
      return isMethod && typeof value === 'function' ? value.bind(source) : value;
    };
    setLazy(target, key, read, live);
  }
}

/** Assigns a value, also under the key `__proto__`, which a parsed request body can hold. */
export function setValue(target: Model, key: string, value: unknown): void {
  if (key === '__proto__') defineValue(target, key, value);
  else target[key] = value;
}

/** Gives `target` a value that is worked out when it is read. Assigning to it replaces it. */
export function setLazy(target: Model, key: string, read: () => unknown, live = false): void {
  let known: { value: unknown } | undefined;
  const get = live ? read : (): unknown => (known ??= { value: markHandled(read()) }).value;
  const set = (value: unknown): void => defineValue(target, key, value);
  Object.defineProperty(target, key, { get, set, enumerable: true, configurable: true });
}

/**
 * Keeps a promise from ending the process if it rejects before anything awaits it. Whoever awaits it later still gets
 * the error.
 */
export function markHandled<T>(value: T): T {
  if (typeof value === 'object' && isPromise(value)) value.catch(() => {});
  return value;
}

/**
 * Calls {@link markHandled} on the promises in a model, and on those one level down, as in `{ rows: ids.map(load) }`.
 * It runs no getter.
 */
export function markModelHandled(model: unknown, depth = 2): void {
  if (typeof model !== 'object' || model === null) return;
  if (isPromise(model)) return void model.catch(() => {});
  if (depth === 0 || ArrayBuffer.isView(model)) return;
  if (Array.isArray(model)) {
    // Looking for `then` first is much cheaper, and a list can be long.
    for (const item of model as unknown[]) if (typeof item === 'object' && item && 'then' in item) markHandled(item);
  } else if (isMap(model)) {
    for (const value of model.values()) markModelHandled(value, depth - 1);
  } else if (!isProxy(model)) {
    for (const key of Object.keys(model))
      markModelHandled(Object.getOwnPropertyDescriptor(model, key)?.value, depth - 1);
  }
}

function defineValue(target: Model, key: string, value: unknown): void {
  Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}
