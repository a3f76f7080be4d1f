import { IntlMessageFormat } from 'intl-messageformat';
import type { Model, ViewExchange } from 'nest-view-resolution';
import { GERMAN } from './german.js';

/** The shop speaks German and English. */
export function languageOf(locale: string): 'de' | 'en' {
  return locale.split('-')[0] === 'de' ? 'de' : 'en';
}

/** A message's key is its English text, so a validator's message is a key too. One with values is in ICU's syntax. */
export function translate(key: string, values: Model, { locale }: ViewExchange): string {
  const language = languageOf(locale);
  const message = (language === 'de' && GERMAN.get(key)) || key;
  return Object.keys(values).length === 0 ? message : String(new IntlMessageFormat(message, language).format(values));
}
