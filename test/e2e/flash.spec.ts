import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import { ModelAndView, SessionFlashStore, ViewModel } from 'nest-view-resolution';
import { inProduction, onBothPlatforms, pause } from '../support/app.js';
import { useCookies, useSessions } from '../support/plugins.js';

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

  test('a page that fails leaves the cookie for the next try', async () => {
    const browser = (await withSecret('s')).visitor();
    await browser.post('/save', { msg: 'kept' });
    expect((await browser.get('/page?view=broken')).status).toBe(500);
    expect((await browser.get('/page')).text).toBe('[kept]');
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
