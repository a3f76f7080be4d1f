import { toSafeJson } from '#core';
import { SafeString } from '../internals.js';

/** The `json` filter and helper. The text is escaped already, for a script and for a single-quoted attribute. */
export function json(value: unknown): SafeString {
  const text = toSafeJson(value);
  // A safe string, such as a macro's output, serializes as `{"val":…}`. Unwrapping is slow, so it is done only then.
  return new SafeString(text.includes('{"val":') ? toSafeJson(JSON.parse(JSON.stringify(value, unwrap))) : text);
}

/** The object to read from in `target.json`. If `target` has core's `json` helper, this swaps in the one above. */
export function ownerOfJson(target: unknown): unknown {
  const isObject = typeof target === 'object' && target !== null;
  return isObject && Object.getOwnPropertyDescriptor(target, 'json')?.value === toSafeJson ? { json } : target;
}

function unwrap(_key: string, value: unknown): unknown {
  return value instanceof SafeString ? value.val : value;
}
