import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { NunjucksViewResolver } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { folder } from '../support/folder.js';

const routes = { '/': () => 'home' };
const files = {
  'home.njk': 'any',
  'home_admin.njk': 'admin',
  'home_new.njk': 'new',
  'home_fil.njk': 'fil',
  'home_de.njk': 'de',
  'home_de_CH.njk': 'de-CH',
  'home_zh_Hant.njk': 'zh-Hant',
};

onBothPlatforms('locales and themes', (start) => {
  test('each language gets its page, and no header fails a request or adds a view', async () => {
    let built = 0;
    const site = await start({
      files,
      routes,
      resolver: { localized: true, reload: false, viewNames: ['home'], cacheFilter: () => ++built > 0 },
    });
    const expected = {
      'de-CH': 'de-CH',
      'DE-ch,de;q=0.9': 'de-CH',
      'de-AT': 'de',
      'fr;q=0.1, de': 'de',
      'de;q=0': 'any',
      'zh-Hant-TW': 'zh-Hant',
      fr: 'any',
      admin: 'any',
      new: 'any',
      fil: 'fil',
      '*': 'any',
      '': 'any',
      '../../x, de': 'de',
      ';;;,,=': 'any',
      ['x'.repeat(9000)]: 'any',
      [`de,${'aa,'.repeat(3000)}`]: 'de',
    };
    for (let round = 0; round < 2; round++) {
      for (const [header, text] of Object.entries(expected)) {
        expect(await site.get('/', { 'accept-language': header })).toMatchObject({
          text,
          headers: { vary: 'Accept-Language' },
        });
      }
    }
    for (let n = 100; n < 150; n++) await site.get('/', { 'accept-language': `de-${n}` });
    expect(built).toBe(5);
  });

  test('localeResolver decides, and is asked only when the locale is read', async () => {
    let asked = 0;
    const options = { defaultLocale: 'de', localeResolver: ({ headers }) => (asked++, headers.lang) };
    const plain = await start({ files, routes, options });
    expect([(await plain.get('/')).headers.vary, asked]).toEqual([undefined, 0]);
    const site = await start({ files, routes, options, resolver: { localized: true } });
    const texts = await Promise.all(
      [{ lang: 'de_CH' }, { lang: '???' }, { 'accept-language': 'fr' }].map(
        async (headers) => (await site.get('/', headers)).text,
      ),
    );
    expect(texts).toEqual(['de-CH', 'de', 'de']);
  });

  test('an overridden getPrefix is treated like a prefix function', async () => {
    class Tenants extends NunjucksViewResolver {
      getPrefix({ request }) {
        return `${request.headers.tenant}/`;
      }
    }
    const site = await start({
      files: { 'a/home.njk': 'a', 'b/home.njk': 'b' },
      routes,
      options: (root) => ({ resolvers: [new Tenants({ root })] }),
    });
    expect([(await site.get('/', { tenant: 'a' })).text, (await site.get('/', { tenant: 'b' })).text]).toEqual([
      'a',
      'b',
    ]);
  });

  test('each tenant gets its page, and no prefix leaves root', async () => {
    const root = join(
      folder({
        'views/a/home.njk': 'a',
        'views/b/home.njk': 'b',
        'views/b/home_de.njk': 'b de',
        'views/home.njk': 'base',
        'private/home.njk': 'SECRET',
      }),
      'views',
    );
    const prefix = ({ request }) => `${request.headers.tenant}/`;
    const resolvers = [
      new NunjucksViewResolver({ root, prefix, localized: true, reload: false }),
      new NunjucksViewResolver({ root, reload: false }),
    ];
    const site = await start({ routes, options: { resolvers } });
    const texts = [];
    for (const tenant of ['a', 'b', 'a', 'c', '../private', '..\\private', join(root, '../private')])
      texts.push((await site.get('/', { tenant })).text);
    expect(texts).toEqual(['a', 'b', 'a', 'base', 'base', 'base', 'base']);
    expect((await site.get('/', { tenant: 'b', 'accept-language': 'de' })).text).toBe('b de');
  });
});
