import { isDate } from 'node:util/types';
import { markHandled, type Model } from '../base/model.js';
import { jsonTextOf } from '../base/json-text.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { instantAt } from '../forms/local-time.js';
import type { Exchange } from '../request/exchange.js';
import { formattersOf } from './intl-cache.js';
import { badArgument, takeObjectKeyword, objectArgument, type TemplateArguments } from './template-arguments.js';

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** A day and a clock time name no zone, so their `milliseconds` are those that they would have in UTC. */
interface DateValue {
  readonly kind: 'instant' | 'day' | 'clock time';
  readonly milliseconds: number;
}

/** The `t.date` helper. */
export function formatDate(exchange: Exchange, { positional, keywords }: TemplateArguments): string {
  const [value, given] = valueAndOptions('t.date', positional);
  if (value === null || value === undefined) return '';
  const date = readDate(markHandled(value));
  if (!date)
    throw badArgument('The value of t.date()', 'a valid Date, a timestamp or text such as "2025-03-01"', value);
  const options = optionsOf('t.date', typeof given === 'string' ? { dateStyle: given } : given, keywords);
  options.timeZone = date.kind === 'day' ? 'UTC' : (options.timeZone ?? exchange.timeZone);
  const formatter = formattersOf(exchange.runtime).date(exchange.locale, options);
  // A time with no offset is read in the zone in which it is shown, as a form would read it.
  const { kind, milliseconds } = date;
  return formatter.format(kind === 'clock time' ? instantAt(milliseconds, String(options.timeZone)) : milliseconds);
}

/** The `t.number` helper. */
export function formatNumber(exchange: Exchange, { positional, keywords }: TemplateArguments): string {
  const [value, given] = valueAndOptions('t.number', positional);
  if (value === null || value === undefined) return '';
  const number = readNumber(markHandled(value));
  if (number === undefined) throw badArgument('The value of t.number()', 'a number, or text such as "12.50"', value);
  const options = optionsOf('t.number', given, keywords);
  // Without its style, `Intl` ignores a currency or a unit and prints the bare number.
  const ignored = ['currency', 'unit'].find((name) => options.style === undefined && options[name] !== undefined);
  if (ignored) {
    const message = `t.number() shows a ${ignored} only with the option style: "${ignored}".`;
    throw new ViewResolutionError('INVALID_ARGUMENT', message);
  }
  return formattersOf(exchange.runtime).number(exchange.locale, options).format(number);
}

function valueAndOptions(helper: string, positional: readonly unknown[]): readonly unknown[] {
  if (positional.length === 1 || positional.length === 2) return positional;
  const message = `${helper}() takes a value and then its options, but has ${positional.length} unnamed arguments.`;
  throw new ViewResolutionError('INVALID_ARGUMENT', message);
}

/** A new object with the options that a template passed, whether in an object or as keyword arguments. */
function optionsOf(helper: string, given: unknown, keywords: Model | undefined): Model {
  const options = takeObjectKeyword(keywords, 'options') ?? objectArgument(given, `The options of ${helper}()`);
  return Object.assign({}, options, keywords);
}

function readDate(value: unknown): DateValue | undefined {
  if (isDate(value) || typeof value === 'number') return validDate(new Date(value), 'instant');
  // Only ISO 8601 is read. `new Date()` would guess at other text, and take it to be in the server's own zone.
  const [, day, time, offset] = ISO_DATE.exec(textOf(value)) ?? [];
  // `Date` turns 30 February into 2 March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return undefined;
  if (time === undefined) return validDate(new Date(day), 'day');
  // PostgreSQL writes an offset of whole hours as "+01", which `Date` does not read.
  const zone = offset?.length === 3 ? `${offset}:00` : (offset ?? 'Z');
  return validDate(new Date(`${day}T${time}${zone}`), offset ? 'instant' : 'clock time');
}

function validDate(date: Date, kind: DateValue['kind']): DateValue | undefined {
  const milliseconds = date.getTime();
  return Number.isNaN(milliseconds) ? undefined : { kind, milliseconds };
}

function readNumber(value: unknown): number | bigint | Intl.StringNumericLiteral | undefined {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isNaN(value))) return value;
  // Databases give decimals as text, and `Intl` formats text without losing a digit.
  const text = textOf(value);
  return DECIMAL.test(text) ? (text as Intl.StringNumericLiteral) : undefined;
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : (jsonTextOf(value) ?? '');
}
