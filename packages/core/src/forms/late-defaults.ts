import { isRecord } from '../base/objects.js';
import type { Binding } from './bind-fields.js';

/**
 * Sets `false` for each unticked box and `[]` for each empty list that has `@Transform`, on the instance that
 * class-transformer has made. The transform expects text, and could turn these values into `true` or throw.
 *
 * @param field The `address` of `@Body('address')`, if the instance is only that part of the form.
 */
export function setLateDefaults({ lateDefaults }: Binding, instance: unknown, field: string | undefined): void {
  const root = field ? { [field]: instance } : instance;
  for (const { path, value } of lateDefaults) {
    const holder = path.slice(0, -1).reduce(ownValueOf, root);
    if (isRecord(holder)) Reflect.set(holder, path.at(-1) as string, value);
  }
}

function ownValueOf(holder: unknown, key: string): unknown {
  return typeof holder === 'object' && holder && Object.hasOwn(holder, key) ? Reflect.get(holder, key) : undefined;
}
