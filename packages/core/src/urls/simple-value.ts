import { isDate, isSet } from 'node:util/types';
import { jsonTextOf } from '../base/json-text.js';
import { markHandled } from '../base/model.js';

/** Whether a value is a string, number, boolean, bigint, valid date, `URL` or `Intl.Locale`. */
export function isSimpleValue(value: unknown): boolean {
  if (typeof value !== 'object') return ['string', 'number', 'boolean', 'bigint'].includes(typeof value);
  if (isDate(value)) return !Number.isNaN(value.getTime());
  return value instanceof URL || value instanceof Intl.Locale;
}

/** A value as text for a URL, not yet encoded. A date is in ISO 8601, and `null` is empty. */
export function spellValue(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (isDate(value) && isSimpleValue(value)) return value.toISOString();
  const { toString } = value as { toString?: unknown };
  return typeof toString === 'function' ? String(toString.call(value)) : JSON.stringify(value);
}

/** A simple value or an id such as an `ObjectId` as text for a URL, not yet encoded; `undefined` for any other value. */
export function urlTextOf(value: unknown): string | undefined {
  return isSimpleValue(value) ? spellValue(value) : jsonTextOf(markHandled(value));
}

/** The items of an array or a set; for any other value, a list of that one value. */
export function itemsOf(value: unknown): unknown[] {
  return Array.isArray(value) || isSet(value) ? [...(value as Iterable<unknown>)] : [value];
}
