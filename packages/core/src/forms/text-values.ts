import { isDate } from 'node:util/types';
import type { ScalarKind } from './shape.js';

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** What the inputs `month`, `date` and `datetime-local` send, and ISO 8601 with a zone. */
const DATE = /^(\d{4}-\d\d)(-\d\d)?(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** The value that a field's text stands for. Text that does not parse stays something that a validator refuses. */
export function fromText(text: string, kind: ScalarKind): unknown {
  if (text === '') return null;
  if (kind === 'boolean') return isTicked(text);
  if (kind !== 'number' && kind !== 'date') return text;
  const trimmed = text.trim();
  if (trimmed === '') return null;
  return kind === 'number' ? toNumber(trimmed) : toDate(trimmed);
}

/** A checkbox sends its `value`, whatever that is. These words come from a radio button or a hidden field. */
export function isTicked(text: string): boolean {
  return !/^(?:|0|false|off|no)$/i.test(text);
}

function toNumber(text: string): unknown {
  const number = Number(text);
  if (NUMBER.test(text) && Number.isFinite(number)) return number;
  // class-transformer would read `0x0` as 0.
  return Number.isNaN(number) ? text : NaN;
}

/** A time without a zone is UTC, so that the server's own zone changes nothing. */
function toDate(text: string): unknown {
  const [, month, day = '-01', time = '00:00', zone = 'Z'] = DATE.exec(text) ?? [];
  const date = new Date(month ? `${month}${day}T${time}${zone}` : NaN);
  // JavaScript turns 30 February into a day in March.
  if (!Number.isNaN(date.getTime()) && new Date(`${month}${day}`).getUTCDate() === Number(day.slice(1))) return date;
  // class-transformer would guess at `01.02.2030`.
  return Number.isNaN(Date.parse(text)) ? text : new Date(NaN);
}

/** A value as an input shows it. A date is spelled as {@link fromText} reads it, with a time unless it is midnight. */
export function toText(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (isDate(value)) {
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace(/(?:(?:(?:T00:00)?:00)?\.000)?Z$/, '');
  }
  const { toString } = value as { toString?: unknown };
  return typeof toString === 'function' ? String(toString.call(value)) : '';
}
