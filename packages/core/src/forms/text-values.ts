/* Reads the text of an input as a value, and writes a value as the text of an input. Each is the inverse of the other. */
import { isDate } from 'node:util/types';
import { clockTimeAt, instantAt } from './local-time.js';
import type { ScalarKind } from './shape.js';

/** Gives an IANA name. It is a function so that the application is asked only for a form that has a date. */
export type TimeZone = () => string;

export const UTC: TimeZone = () => 'UTC';

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** What the inputs `month`, `date` and `datetime-local` send, and ISO 8601 with an offset. */
const DATE = /^(\d{4}-\d\d)(-\d\d)?(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** How each type of input spells a time that is given as `2030-01-02T09:30`. */
const SPELLINGS = new Map<unknown, (day: string, time: string) => string>([
  ['date', (day) => day],
  ['datetime-local', (day, time) => `${day}T${time}`],
  ['month', (day) => day.slice(0, -3)],
  ['time', (_day, time) => time],
]);

/** The value that a field's text stands for. Text that does not parse becomes something that a validator refuses. */
export function fromText(text: string, kind: ScalarKind, timeZone = UTC): unknown {
  if (text === '') return null;
  if (kind === 'boolean') return isTicked(text);
  if (kind !== 'number' && kind !== 'date') return text;
  const trimmed = text.trim();
  if (trimmed === '') return null;
  return kind === 'number' ? toNumber(trimmed) : toDate(trimmed, timeZone);
}

/** Any text means `true`, since a checkbox can have any `value`. The exceptions are the usual words for "no". */
export function isTicked(text: string): boolean {
  return !/^(?:|0|false|off|no)$/i.test(text);
}

/** Whether a value is `NaN` or an invalid date. */
export function isInvalid(value: unknown): boolean {
  return Number.isNaN(isDate(value) ? value.getTime() : value);
}

function toNumber(text: string): unknown {
  const number = Number(text);
  if (NUMBER.test(text) && Number.isFinite(number) && keepsDigits(number, text)) return number;
  // Return NaN for text that class-transformer would convert wrongly: it reads `0x0` as 0, and rounds a long number.
  return Number.isNaN(number) ? text : NaN;
}

/** `false` if the number is too large to keep the digits that were typed, or so small that it became 0. */
function keepsDigits(number: number, text: string): boolean {
  if (number !== 0 && Math.abs(number) <= Number.MAX_SAFE_INTEGER) return true;
  const digits = significantDigits(text);
  return digits === significantDigits(String(number)) || digits === significantDigits(String(BigInt(number)));
}

function significantDigits(text: string): string {
  return /[1-9](?:\d*[1-9])?/.exec(text.replace(/e.*|\./gi, ''))?.[0] ?? '';
}

function toDate(text: string, timeZone: TimeZone): unknown {
  const [, month, day = '-01', time = '00:00', offset] = DATE.exec(text) ?? [];
  const parsed = month ? Date.parse(`${month}${day}T${time}${offset ?? 'Z'}`) : NaN;
  // JavaScript turns 30 February into a day in March.
  if (!Number.isNaN(parsed) && new Date(`${month}${day}`).getUTCDate() === Number(day.slice(1))) {
    return new Date(offset ? parsed : instantAt(parsed, timeZone()));
  }
  // Return an invalid date for ambiguous text that class-transformer would parse, such as `01.02.2030`.
  return Number.isNaN(Date.parse(text)) ? text : new Date(NaN);
}

/**
 * Formats a value for an input.
 *
 * @param type The input's type. If it is not a date or time type, a date is written with its time, except at midnight.
 */
export function toText(value: unknown, timeZone = UTC, type?: unknown): string {
  if (value === null || value === undefined) return '';
  if (isDate(value)) return spellDate(value, timeZone, type);
  // A cache, a serializer or a flash turns a date into this text, which a date input would show as empty.
  if (typeof value === 'string' && SPELLINGS.has(type) && DATE.exec(value)?.[4]) {
    const date = toDate(value, timeZone);
    return isDate(date) ? spellDate(date, timeZone, type) : value;
  }
  const { toString } = value as { toString?: unknown };
  return typeof toString === 'function' ? String(toString.call(value)) : '';
}

function spellDate(date: Date, timeZone: TimeZone, type: unknown): string {
  const clock = new Date(isInvalid(date) ? NaN : clockTimeAt(date.getTime(), timeZone()));
  if (isInvalid(clock)) return '';
  const [day = '', fullTime = ''] = clock.toISOString().split('T');
  const time = fullTime.replace(/(?:(?::00)?\.000)?Z$/, '');
  const spell = SPELLINGS.get(type);
  if (spell) return spell(day, time);
  return instantAt(Date.parse(day), timeZone()) === date.getTime() ? day : `${day}T${time}`;
}

/** Whether the binder would read an option's text as this stored value. */
export function readsAs(text: string, stored: unknown, timeZone: TimeZone): boolean {
  if (typeof stored === 'boolean') return fromText(text, 'boolean') === stored;
  if (typeof stored === 'number') return fromText(text, 'number') === stored;
  if (!isDate(stored)) return text === toText(stored);
  const date = fromText(text, 'date', timeZone);
  return text === toText(stored, timeZone) || (isDate(date) && date.getTime() === stored.getTime());
}
