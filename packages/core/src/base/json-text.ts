import { hasMethod } from './objects.js';

/** The text that stands for an object in JSON, as for an `ObjectId` or a `Decimal`; `undefined` if it is not text. */
export function jsonTextOf(value: unknown): string | undefined {
  if (!hasMethod(value, 'toJSON')) return undefined;
  const json = (value as { toJSON(): unknown }).toJSON();
  return typeof json === 'string' ? json : undefined;
}
