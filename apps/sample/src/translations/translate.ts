import { IntlMessageFormat } from 'intl-messageformat';
import type { Model, ViewExchange } from 'nest-view-resolution';
import { GERMAN } from './german.js';

/** A message's key is its English text. A message with values is in ICU's syntax. */
export function translate(key: string, values: Model, { locale }: ViewExchange): string {
  const message = (locale === 'de' && GERMAN.get(key)) || key;
  return Object.keys(values).length === 0 ? message : String(new IntlMessageFormat(message, locale).format(values));
}
