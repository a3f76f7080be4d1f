import { jsonTextOf } from '../base/json-text.js';

/** What the CSV writer takes. It quotes text and writes a number bare. */
export type Cell = string | number | bigint | null;

/** A spreadsheet runs text that starts like this as a formula, also when the cell is quoted. */
const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** Databases give decimals as text. A negative one is no formula, and an apostrophe would keep it out of a sum. */
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;

/** The cell for a value; `undefined` if the value has no obvious spelling, as a list or `NaN` has not. */
export function toCell(value: unknown): Cell | undefined {
  if (value === null || value === undefined) return null;
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  const text = typeof value === 'string' || typeof value === 'boolean' ? String(value) : jsonTextOf(value);
  return text !== undefined && FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}
