/*
 * Body parsers change the keys of a form. They close the gaps between rows and move numeric keys to the front. Multer
 * also reads `[02]` as 2, and decodes names as Latin-1. These functions give each parsed value its sent key again.
 */
import { quote } from '../base/describe.js';
import { isIndex, nameOf, type FieldPath } from './field-name.js';
import type { Field } from './field.js';
import { MalformedFormError } from './limits.js';

type Entry = [key: string, value: unknown];

const DIGITS = /^\d+$/;
/** An array stores a larger index as a plain property, which no parser renumbers. */
const MAX_ARRAY_INDEX = 2 ** 32 - 2;

/**
 * The entries of a parsed object or array, with the keys and in the order in which they were sent.
 *
 * @throws MalformedFormError if the parser has merged two fields into one
 */
export function entriesAsSent(parsed: object, sent: Field | undefined, path: FieldPath): Entry[] {
  const entries: Entry[] = Object.entries(parsed);
  if (!sent?.children.size) return entries;
  const steps = [...sent.children.keys()];
  if (Array.isArray(parsed) && (sent.isArray || !steps.every((step) => DIGITS.test(step)))) {
    return steps.length === entries.length ? sent.rows.map((step, at) => [step, entries[at]?.[1]]) : entries;
  }
  const keys = steps.map((step) => (Object.hasOwn(parsed, step) ? step : multerKeyOf(step)));
  if (new Set(keys).size < keys.length) {
    throw new MalformedFormError(`Two fields of ${quote(nameOf(path))} have the same index in different spellings.`);
  }
  const remaining = new Map(Array.isArray(parsed) ? reopenGaps(entries, keys) : entries);
  const restored = keys.flatMap((key, at): Entry[] => {
    const value = remaining.get(key);
    return remaining.delete(key) ? [[steps[at] as string, value]] : [];
  });
  // What remains was added by middleware.
  return [...restored, ...remaining];
}

/**
 * Gives the items of an array the indexes that were sent. If middleware has added or removed rows, the entries are
 * returned unchanged.
 */
function reopenGaps(entries: readonly Entry[], sentKeys: readonly string[]): readonly Entry[] {
  const isItem = (key: string): boolean => isIndex(key) && Number(key) <= MAX_ARRAY_INDEX;
  const indexes = sentKeys.filter(isItem).sort((a, b) => Number(a) - Number(b));
  const items = entries.filter(([key]) => isItem(key));
  const properties = entries.filter(([key]) => !isItem(key));
  // When Nest closes the gaps, it appends a copy of each plain property to the items.
  if (items.length !== indexes.length && items.length !== indexes.length + properties.length) return entries;
  return [...indexes.map((index, at): Entry => [index, items[at]?.[1]]), ...properties];
}

function multerKeyOf(step: string): string {
  return DIGITS.test(step) ? String(Number(step)) : Buffer.from(step).toString('latin1');
}

/** The name that was sent, given a name that Multer may have decoded as Latin-1. */
export function nameAsSent(parsedName: string, wasSent: (name: string) => boolean): string {
  if (!/[\x80-\xff]/.test(parsedName) || wasSent(parsedName)) return parsedName;
  const decoded = Buffer.from(parsedName, 'latin1').toString();
  return wasSent(decoded) ? decoded : parsedName;
}
