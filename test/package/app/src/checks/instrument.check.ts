import assert from 'node:assert/strict';
import { visitSite } from './traced-site.js';

/** Nest's own `instrument` option, which wraps methods before any module starts. */
export async function check(platform: string) {
  const called = new Set<string | symbol>();
  const get = (target: object, key: string | symbol) => {
    const method = Reflect.get(target, key);
    if (typeof method !== 'function' || !Reflect.hasMetadata('path', method) || key === 'constructor') return method;
    const wrapper = (...args: unknown[]) => (called.add(key), method.apply(target, args));
    for (const name of Reflect.getMetadataKeys(method))
      Reflect.defineMetadata(name, Reflect.getMetadata(name, method), wrapper);
    return wrapper;
  };
  const instanceDecorator = (instance: object) =>
    instance?.constructor && Reflect.hasMetadata('path', instance.constructor)
      ? new Proxy(instance, { get })
      : instance;
  await visitSite(platform, {}, { instrument: { instanceDecorator } });
  assert.deepEqual([...called].sort(), ['alias', 'json', 'model', 'page', 'save']);
}
