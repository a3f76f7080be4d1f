import type { Model } from '../base/model.js';

const HELPERS = Symbol('helpers');

/**
 * Getters for the helpers that read the request. All renderings share these functions. V8 keeps getters in its old
 * generation, so a getter made for one request would keep that request in memory until a full garbage collection.
 */
const LAZY: PropertyDescriptorMap = { locale: accessorOf('locale'), form: accessorOf('form') };

function accessorOf(name: string): PropertyDescriptor {
  return {
    enumerable: true,
    configurable: true,
    get(this: { [HELPERS]: Model }): unknown {
      return this[HELPERS][name];
    },
    set(this: Model, value: unknown): void {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    },
  };
}

/** Puts a job's helpers on an engine's data, without reading those that are getters. */
export function assignHelpers(data: Model, helpers: Model | undefined): Model {
  if (!helpers) return data;
  Object.defineProperty(Object.assign(data, helpers), HELPERS, { value: helpers });
  // With `assets` but without `helpers`, there are only `asset` and `vite`.
  return 'form' in helpers ? Object.defineProperties(data, LAZY) : data;
}
