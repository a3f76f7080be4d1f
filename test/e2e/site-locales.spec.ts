import { expect, test } from '@jest/globals';
import { ViewRenderer } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';

const SITE = { files: { 'page.njk': '{{ locale }}', 'page_de.njk': 'Seite' }, routes: { '/': () => 'page' } };

onBothPlatforms('The option "locales"', (start) => {
  test("gives the site's best language for the whole header, else the default", async () => {
    const { get } = await start({
      ...SITE,
      resolver: { localized: true },
      options: { helpers: true, locales: ['pt_br', 'de', 'en'] },
    });
    const pages = { 'fr, de-CH;q=0.8, en;q=0.5': 'Seite', pt: 'pt-BR', fr: 'en', '*': 'en', '': 'en' };
    for (const [header, text] of Object.entries(pages)) {
      expect(await get('/', { 'accept-language': header })).toMatchObject({
        text,
        headers: { vary: 'Accept-Language' },
      });
    }
  });

  test('a site without English falls back to its first language, or to defaultLocale', async () => {
    for (const defaultLocale of [undefined, 'fr']) {
      const { get, app } = await start({ ...SITE, options: { helpers: true, locales: ['de', 'fr'], defaultLocale } });
      expect((await get('/', { 'accept-language': 'en' })).text).toBe(defaultLocale ?? 'de');
      expect(await app.get(ViewRenderer).renderToString('page')).toBe(defaultLocale ?? 'de');
    }
  });

  test("localeResolver chooses first, and the header decides when it names none of the site's", async () => {
    const localeResolver = (request) => request.query.lang;
    const { get } = await start({ ...SITE, options: { helpers: true, locales: ['en', 'de', 'fr'], localeResolver } });
    const answers = [];
    for (const query of ['?lang=de-AT', '?lang=ja', '?lang=<', '']) {
      const { text, headers } = await get(`/${query}`, { 'accept-language': 'fr' });
      answers.push([text, headers.vary]);
    }
    expect(answers).toEqual([['de', undefined], ...Array(3).fill(['fr', 'Accept-Language'])]);
  });

  test.each([[[]], [['de', 'not a tag']], ['de']])('%j fails start-up', async (locales) => {
    await expect(start({ options: { locales } })).rejects.toThrow(/Option "locales"/);
  });
});
