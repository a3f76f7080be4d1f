import { expect, test } from '@jest/globals';
import { SiteLocales } from './site-locales.js';

test.each([
  ['en de', 'fr, de;q=0.5, en;q=0.4', 'de'],
  ['en de', 'en;q=0.4, de', 'de'],
  ['en de', 'de-CH, en', 'de'],
  ['de en', 'en-US, de;q=0.9, en;q=0.8', 'en'],
  ['de en-GB', 'en-US, de;q=0.5', 'en-GB'],
  ['en-US en-GB', 'en-AU, en-GB;q=0.9, en;q=0.8', 'en-GB'],
  ['en-GB en', 'en-US, en-GB;q=0.9', 'en'],
  ['en-GB en', 'en-AU', 'en'],
  ['en en-US', 'EN-us', 'en-US'],
  ['de-CH de-DE', 'de', 'de-DE'],
  ['zh-Hans zh-Hant', 'zh-TW, zh;q=0.9', 'zh-Hant'],
  ['zh-CN zh-TW', 'zh-HK', 'zh-TW'],
  ['zh-CN en', 'zh-TW, en;q=0.5', 'en'],
  ['zh-TW en', 'zh, en;q=0.5', 'zh-TW'],
  ['he en', 'iw', 'he'],
  ['de en', 'de-CH, de;q=0, en;q=0.1', 'en'],
  ['de en', '<, x_, ;;, de;q=0.1', 'de'],
  ['de en', 'fr, *;q=0.5', undefined],
  ['de en', undefined, undefined],
  ['de en', `${'fr,'.repeat(5000)}de`, undefined],
])('case %#: a site in %s', (tags, header, expected) => {
  const locales = new SiteLocales(tags.split(' '));
  expect([locales.forHeader(header), locales.forHeader(header)]).toEqual([expected, expected]);
});
