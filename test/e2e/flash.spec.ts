import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import { ModelAndView, SessionFlashStore, ViewModel, ViewRenderer } from 'nest-view-resolution';
import { inProduction, onBothPlatforms, pause, until } from '../support/app.js';
import { useCookies, useEtags, useSessions } from '../support/plugins.js';

const fixtures = JSON.parse(readFileSync(new URL('stored-flashes.json', import.meta.url), 'utf8'));
const files = {
  'page.njk': '[{{ msg }}]',
  'broken.njk': '{{ nothing() }}',
  'all.njk': '{{ [msg, list] | dump | safe }}',
};
const routes = {
  '/save': ({ query, body }) => new ModelAndView(`redirect:${query.to ?? '/page'}`, {}, { flash: body }),
  '/page': ({ query }) => query.view ?? 'page',
  '/other': () => 'page',
  '/api': () => ({ ok: true }),
  '/moved': () => 'redirect:/page',
  '/via': () => 'forward:/moved',
};

function memoryStore() {
  const flashes = new Map();
  const of = ({ request }) => flashes.get(request.headers.who) ?? [];
  return {
    load: async (exchange) => of(exchange),
    save: async (flash, exchange) => void flashes.set(exchange.request.headers.who, [flash, ...of(exchange)]),
    remove: async ({ id }, exchange) =>
      void flashes.set(
        exchange.request.headers.who,
        of(exchange).filter((flash) => flash.id !== id),
      ),
  };
}

onBothPlatforms('flash', (start, platform) => {
  describe.each([
    ['cookies', () => undefined, undefined],
    ['a slow session', () => new SessionFlashStore(), (app) => useSessions(app, 30)],
    ["a user's store", memoryStore, undefined],
  ])('in %s', (_, store, before) => {
    const ann = { who: 'ann' };
    const open = (flash = {}) => start({ files, routes, before, options: { flash: { store: store(), ...flash } } });

    test('goes once to its own tab, and to nobody and nothing else', async () => {
      const site = await open();
      const browser = site.visitor();
      await browser.post('/save', { msg: '<one>' }, ann);
      await browser.post('/save?to=/other', { msg: 'two' }, ann);
      await browser.get('/api', ann);
      await browser.get('/favicon.ico', ann);
      await browser.request('HEAD', '/page', ann);
      expect((await site.get('/page')).text).toBe('[]');
      expect(await browser.get('/other', ann)).toMatchObject({
        text: '[two]',
        headers: { 'cache-control': 'private, no-store' },
      });
      expect((await browser.get('/page', ann)).text).toBe('[&lt;one&gt;]');
      expect((await browser.get('/page', ann)).text).toBe('[]');
      expect(site.errors).toEqual([]);
    });

    test('with followRedirects, goes on over redirects and forwards until it shows', async () => {
      const browser = (await open({ followRedirects: true })).visitor();
      for (const to of ['/moved', '/via']) {
        await browser.post(`/save?to=${to}`, { msg: to }, ann);
        await browser.get(to, ann);
        expect([(await browser.get('/page', ann)).text, (await browser.get('/page', ann)).text]).toEqual([
          `[${to}]`,
          '[]',
        ]);
        await browser.get(to, ann);
        expect((await browser.get('/page', ann)).text).toBe('[]');
      }
    });

    test('expires', async () => {
      const browser = (await open({ ttlSeconds: 0.05 })).visitor();
      await browser.post('/save', { msg: 'late' }, ann);
      await pause(80);
      expect((await browser.get('/page', ann)).text).toBe('[]');
      expect([...browser.jar.keys()].join()).not.toContain('flash');
    });
  });

  const withSecret = (secret, more = {}) => start({ files, routes, options: { flash: { secret } }, ...more });

  test.each([
    ['the same secret', 'old', '[hi]'],
    ['a rotated list', ['new', 'old'], '[hi]'],
    ['another secret', 'new', '[]'],
    ['no secret', undefined, '[]'],
  ])('an instance with %s shows %s and clears the cookie', async (_, secret, text) => {
    const jar = new Map([['theme', 'dark']]);
    await (await withSecret('old')).visitor(jar).post('/save', { msg: 'hi' });
    expect((await (await withSecret(secret)).visitor(jar).get('/page')).text).toBe(text);
    expect([...jar.keys()]).toEqual(['theme']);
  });

  test('the cookie is sealed, HttpOnly and Lax, and Secure on HTTPS', async () => {
    const before = (app) => platform === 'express' && app.set('trust proxy', true);
    const site = await withSecret('s', { before, fastify: { trustProxy: true } });
    const [plain] = (await site.post('/save', { msg: 'readable' })).cookies;
    expect(plain).toMatch(/^nvr-flash\.[\w-]+=v1\.[\w-]+; Max-Age=180; Path=\/; HttpOnly; SameSite=Lax$/);
    expect(Buffer.from(/v1\.([\w-]+)/.exec(plain)[1], 'base64url').includes('readable')).toBe(false);
    expect((await site.post('/save', { msg: 1 }, { 'x-forwarded-proto': 'https' })).cookies[0]).toContain('; Secure');
  });

  test("the application's own cookies survive, however they are set", async () => {
    const save = (request) => {
      (request.res ?? request.reply).cookie('plugin', '1');
      return new ModelAndView('redirect:/page', {}, { flash: { msg: 1 }, headers: { 'Set-Cookie': 'result=1' } });
    };
    const before = async (app) => {
      await useCookies(app);
      app.use((_, response, next) => (response.setHeader('Set-Cookie', 'middleware=1'), next()));
      app
        .getHttpAdapter()
        .getInstance()
        .addHook?.('preHandler', async (request, reply) => void (request.reply = reply));
    };
    const { cookies } = await (await start({ routes: { '/save': save }, before })).post('/save');
    expect(cookies.map((cookie) => /^[\w-]+/.exec(cookie)[0]).sort()).toEqual([
      'middleware',
      'nvr-flash',
      'plugin',
      'result',
    ]);
  });

  test('a value too big for a cookie names SessionFlashStore, which takes it', async () => {
    const msg = 'x'.repeat(4000);
    const site = await withSecret('s');
    expect(await site.post('/save', { msg })).toMatchObject({ status: 500, cookies: [], location: undefined });
    expect(site.errors).toMatchObject([
      { code: 'FLASH_TOO_LARGE', message: expect.stringContaining('SessionFlashStore') },
    ]);
    const browser = (
      await start({ files, routes, before: useSessions, options: { flash: { store: new SessionFlashStore() } } })
    ).visitor();
    await browser.post('/save', { msg });
    expect((await browser.get('/page')).text).toBe(`[${msg}]`);
  });

  test('past 8 KiB of pending cookies the oldest gives way', async () => {
    const browser = (await withSecret('s')).visitor();
    for (const n of [1, 2, 3, 4, 5]) await browser.post('/save', { msg: n, padding: 'x'.repeat(1800) });
    expect(browser.jar.size).toBe(3);
    expect((await browser.get('/page')).text).toBe('[3]');
  });

  test('a request full of junk cookies gets a bounded answer', async () => {
    const cookie = Array.from({ length: 100 }, (_, index) => `nvr-flash.${index}=junk`).join('; ');
    expect((await (await withSecret('s')).get('/page', { cookie })).cookies).toHaveLength(32);
  });

  test('a session keeps the latest 20', async () => {
    const options = { flash: { store: new SessionFlashStore() } };
    const browser = (await start({ files, routes, before: useSessions, options })).visitor();
    for (let msg = 1; msg <= 21; msg++) await browser.post('/save', { msg });
    expect((await browser.get('/page')).text).toBe('[2]');
  });

  test('flashes show in their order, also when the later has the shorter ttlSeconds', async () => {
    const jar = new Map();
    const brief = (await start({ files, routes, options: { flash: { secret: 's', ttlSeconds: 60 } } })).visitor(jar);
    await (await withSecret('s')).visitor(jar).post('/save', { msg: 'first' });
    await brief.post('/save', { msg: 'second' });
    expect((await brief.get('/page')).text).toBe('[first]');
  });

  test('a page that fails leaves the cookie for the next try', async () => {
    const browser = (await withSecret('s')).visitor();
    await browser.post('/save', { msg: 'kept' });
    expect((await browser.get('/page?view=broken')).status).toBe(500);
    expect((await browser.get('/page')).text).toBe('[kept]');
  });

  test('without followRedirects, a second redirect uses the flash up', async () => {
    const browser = (await withSecret('s')).visitor();
    await browser.post('/save?to=/moved', { msg: 'lost' });
    await browser.get('/moved');
    expect([(await browser.get('/page')).text, browser.jar.size]).toEqual(['[]', 0]);
  });

  test("a followed flash keeps its expiry, and lies under the next redirect's own", async () => {
    const saved = [];
    const store = memoryStore();
    const save = (flash, exchange) => (saved.push(flash), store.save(flash, exchange));
    const again = () => new ModelAndView('redirect:/page', {}, { flash: { msg: 'second' } });
    const options = { flash: { store: { ...store, save }, followRedirects: true } };
    const site = await start({ files, routes: { ...routes, '/again': again }, options });
    await site.post('/save?to=/moved', { msg: 'first' });
    await pause(5);
    await site.get('/moved');
    expect(saved[1]).toMatchObject({ path: '/page', expiresAt: saved[0].expiresAt });
    await site.post('/save?to=/again', { msg: 'first', list: [1] });
    await site.get('/again');
    expect(saved[3].attributes).toEqual({ msg: 'second', list: [1] });
  });

  test('a client that has the page cached still gets the message', async () => {
    const headers = { ETag: '"same"', 'Last-Modified': new Date(0).toUTCString() };
    const tagged = () => new ModelAndView('page', {}, { headers });
    const unchanged = () => new ModelAndView('page', {}, { status: 304 });
    const more = { '/tagged': tagged, '/front': () => 'forward:/tagged', '/unchanged': unchanged };
    const browser = (await withSecret('s', { routes: { ...routes, ...more }, before: useEtags })).visitor();
    expect((await browser.get('/tagged', { 'if-none-match': headers.ETag })).status).toBe(304);
    for (const path of ['/tagged', '/front']) {
      for (const condition of [{ 'if-none-match': headers.ETag }, { 'if-modified-since': headers['Last-Modified'] }]) {
        await browser.post(`/save?to=${path}`, { msg: 'new' });
        expect(await browser.get(path, condition)).toMatchObject({ status: 200, text: '[new]' });
      }
    }
    await browser.post('/save?to=/unchanged', { msg: 'waits' });
    expect([(await browser.get('/unchanged')).status, browser.jar.size]).toEqual([304, 1]);
  });

  describe('addFlash', () => {
    const adding = (attributes, result) => (request) => {
      for (const each of attributes) ViewRenderer.of(request).addFlash(request, each);
      return result;
    };
    const more = {
      '/own': adding(
        [{ msg: 'early', list: 'early' }, { list: 'late' }],
        new ModelAndView('redirect:/page?view=all', {}, { flash: { msg: 'own' } }),
      ),
      '/forwarded': adding([{ msg: 'sender' }], 'forward:/moved'),
      '/stays': adding([{ lost: 'secret value' }], 'page'),
      '/promises': (request) =>
        adding([{ a: Promise.reject(new Error()), b: Promise.reject(new Error()) }], 'page')(request),
      '/text': adding(['Saved'], 'page'),
    };
    const open = () => start({ files, routes: { ...routes, ...more }, options: { flash: { secret: 's' } } });

    test("joins the redirect's flash, under its own keys and over a forward", async () => {
      const site = await open();
      const browser = site.visitor();
      expect((await browser.get((await browser.get('/own')).location)).json()).toEqual(['own', 'late']);
      expect((await browser.get((await browser.get('/forwarded')).location)).text).toBe('[sender]');
      expect([...site.errors, ...site.warnings]).toEqual([]);
    });

    test('warns, without the values, when no redirect takes it', async () => {
      const site = await open();
      expect((await site.get('/stays?token=secret')).cookies).toEqual([]);
      await until(() => site.warnings.length > 0);
      expect(site.warnings).toEqual([expect.stringContaining('"lost" during GET "/stays"')]);
      expect(site.warnings[0]).not.toContain('secret');
    });

    test('refuses what is no object of JSON values', async () => {
      const site = await open();
      await site.get('/promises');
      await site.get('/text');
      expect(site.codes()).toEqual(['INVALID_FLASH', 'INVALID_FLASH']);
    });
  });

  test('a flash for another host is dropped, with one warning', async () => {
    const site = await withSecret('s');
    for (const msg of [1, 2]) expect((await site.post('/save?to=https://example.org/', { msg })).cookies).toEqual([]);
    expect(site.warnings).toEqual([expect.stringContaining('"example.org"')]);
  });

  test('@ViewModel() starts with the flash', async () => {
    @Controller()
    class Reader {
      @Get('read') read(@ViewModel() model) {
        model.msg += '!';
        return 'page';
      }
    }
    const browser = (await withSecret('s', { controllers: [Reader] })).visitor();
    await browser.post('/save?to=/read', { msg: 'hi' });
    expect((await browser.get('/read')).text).toBe('[hi!]');
  });

  test('a whole URL of this host keeps its flash', async () => {
    const site = await withSecret('s');
    const browser = site.visitor();
    await browser.post(`/save?to=http://127.0.0.1:${site.port}/page`, { msg: 'hi' });
    expect((await browser.get('/page')).text).toBe('[hi]');
  });

  test('what JSON would lose, and a missing session, are clear errors', async () => {
    const site = await start({
      routes: { ...routes, '/map': () => new ModelAndView('redirect:/', {}, { flash: { a: new Map() } }) },
      options: { flash: { store: new SessionFlashStore() } },
    });
    await site.post('/map');
    await site.post('/save', { msg: 1 });
    expect(site.codes()).toEqual(['INVALID_FLASH', 'SESSION_REQUIRED']);
  });

  test('production warns once of a missing secret, at the first flash', () =>
    inProduction(async () => {
      const site = await withSecret(undefined);
      expect(site.warnings).toEqual([]);
      await site.post('/save', { msg: 1 });
      await site.post('/save', { msg: 2 });
      expect(site.warnings).toEqual([expect.stringContaining('flash.secret')]);
    }));

  // Never edit or remove these fixtures. A new format adds one.
  test.each(fixtures.cookies)('a cookie of format $format still opens', async ({ secret, cookie, attributes }) => {
    const page = await (await withSecret(secret)).get('/page?view=all', { cookie });
    expect(page.json()).toEqual([attributes.msg, attributes.list]);
  });

  test.each(fixtures.sessions)('a session of format $format still opens', async ({ session, attributes }) => {
    const before = (app) =>
      app.useGlobalGuards({ canActivate: (context) => (context.getArgByIndex(0).session = structuredClone(session)) });
    const site = await start({ files, routes, before, options: { flash: { store: new SessionFlashStore() } } });
    expect((await site.get('/page?view=all')).json()).toEqual([attributes.msg, attributes.list]);
  });
});
