import { hasMethod } from './objects.js';

/** The text that stands for an object in JSON, as for an `ObjectId` or a `Decimal`; `undefined` if it is not text. */
export function jsonTextOf(value: unknown): string | undefined {
  if (!hasMethod(value, 'toJSON')) return undefined;
  try {
    const json = (value as { toJSON(): unknown }).toJSON();
    return typeof json === 'string' ? json : undefined;
  } catch {
    // An entity may refuse to be serialized. The caller treats it as any other object that is not text.
    return undefined;
  }
}
