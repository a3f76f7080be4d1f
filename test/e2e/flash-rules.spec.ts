import { expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import expressSession from 'express-session';
import {
  InternalResourceView,
  ModelAndView,
  ModelAndViewException,
  RedirectView,
  SessionFlashStore,
  ViewModel,
  ViewRenderer,
} from 'nest-view-resolution';
import { inProduction, onBothPlatforms, pause, startApp, until } from '../support/app.js';

const files = { 'page.njk': '[{{ msg }}]' };
const flashing = (to, flash) =>
  new ModelAndView(new RedirectView(to, { expandUriTemplateVariables: false }), {}, { flash });
const routes = {
  '/save': ({ query, body }) => flashing(query.to ?? '/page', body),
  '/page': () => 'page',
};
const saveFor = (to) => `/save?to=${encodeURIComponent(to)}`;

/** A store for one visitor, which the test can look into. */
function openStore() {
  const pending = [];
  const removed = [];
  const store = {
    load: () => pending.filter(({ id }) => !removed.includes(id)),
    save: (flash) => void pending.unshift(flash),
    remove: ({ id }) => void removed.push(id),
  };
  return { store, pending, removed };
}

onBothPlatforms('the request that a flash is for', (start) => {
  const pages = { '/': () => 'page', '/:a': () => 'page', '/:a/:b': () => 'page' };
  const open = (flash = {}) => start({ files, routes: { ...routes, ...pages }, options: { flash } });

  test('has its path in any spelling, and at least its parameters', async () => {
    const site = await open();
    const cases = {
      'another escape': ['/caf%C3%A9/a-b', '/caf%c3%a9/a%2Db', true],
      'a slash at the end of the target': ['/books/', '/books', true],
      'a slash at the end of the request': ['/books/1', '/books/1/', true],
      'the root': ['/', '/', true],
      'more parameters, in another order': ['/books?a=1&b=2', '/books?c=3&b=2&a=1', true],
      'no empty parameter': ['/books?q=', '/books', true],
      'another last segment': ['/books/1', '/books/2', false],
      'an escaped slash for a real one': ['/books/1', '/books%2F1', false],
      'another value': ['/books?a=1', '/books?a=2', false],
      'the value under another name': ['/books?a=1', '/books?b=1', false],
      'one parameter of two': ['/books?a=1&b=2', '/books?a=1', false],
    };
    for (const [name, [target, request, shows]] of Object.entries(cases)) {
      const browser = site.visitor();
      await browser.post(saveFor(target), { msg: 'hi' });
      expect([name, (await browser.get(request as string)).text]).toEqual([name, shows ? '[hi]' : '[]']);
    }
  });

  test('gets the flash that asks for most parameters, and then the oldest', async () => {
    const site = await open({ store: openStore().store });
    await site.post(saveFor('/page'), { msg: 'oldest' });
    await site.post(saveFor('/page?a=1'), { msg: 'closest' });
    await site.post(saveFor('/page'), { msg: 'newest' });
    for (const msg of ['closest', 'oldest', 'newest', '']) expect((await site.get('/page?a=1')).text).toBe(`[${msg}]`);
  });

  test("shares it with a forward's target, which leaves alone a flash for its own address", async () => {
    @Controller()
    class Reader {
      @Get('read') read(@ViewModel() model) {
        return { seen: model.msg };
      }
    }
    const { store, removed } = openStore();
    const more = { '/to-page': () => 'forward:/page', '/to-read': () => 'forward:/read' };
    const site = await start({
      files,
      routes: { ...routes, ...more },
      controllers: [Reader],
      options: { flash: { store } },
    });
    await site.post('/save', { msg: 'direct' });
    expect((await site.get('/to-page')).text).toBe('[]');
    await site.post(saveFor('/to-page'), { msg: 'forwarded' });
    expect([(await site.get('/to-page')).text, removed.length]).toEqual(['[forwarded]', 1]);
    await site.post(saveFor('/to-read'), { msg: 'read' });
    expect((await site.get('/to-read')).json()).toEqual({ seen: 'read' });
    expect((await site.get('/page')).text).toBe('[direct]');
  });

  test('keeps the precondition of a write that it forwards', async () => {
    const more = { '/front': () => 'forward:/seen', '/seen': ({ headers }) => [headers['if-none-match']] };
    const browser = (await start({ routes: { ...routes, ...more } })).visitor();
    await browser.post(saveFor('/front'), { msg: 'hi' });
    const answer = await browser.request('PUT', '/front', { 'if-none-match': '*' });
    expect([answer.json(), browser.jar.size]).toEqual([['*'], 0]);
  });
});

onBothPlatforms('storing a flash', (start) => {
  test('makes the redirect private, whatever the handler says, unless the flash is empty', async () => {
    const headers = { 'Cache-Control': 'public, max-age=60' };
    const site = await start({
      routes: { '/': ({ body }) => new ModelAndView('redirect:/page', {}, { flash: body, headers }) },
    });
    expect((await site.post('/', { msg: 'hi' })).headers['cache-control']).toBe('private, no-store');
    expect(await site.post('/', {})).toMatchObject({ cookies: [], headers: { 'cache-control': 'public, max-age=60' } });
  });

  test('gives the store one spelling of its path, also for the root and for escapes that are no UTF-8', async () => {
    const { store, pending } = openStore();
    const site = await start({ routes, options: { flash: { store } } });
    for (const to of ['/', '/caf%C3%A9/', '/a%2Fb', '/caf%E9']) await site.post(saveFor(to), { msg: 'hi' });
    expect(pending.map(({ path }) => path).reverse()).toEqual(['/', '/café', '/a%2Fb', '/caf%E9']);
  });

  test('does not happen for an included route, whose redirect nobody follows', async () => {
    const { store, pending } = openStore();
    const including = () => new InternalResourceView('/save', { alwaysInclude: true });
    const site = await start({ routes: { ...routes, '/': including }, options: { flash: { store } } });
    expect([(await site.post('/', { msg: 'hi' })).status, pending]).toEqual([500, []]);
  });

  test('refuses a function, a Set and a cycle, and says which', async () => {
    const cycle = { self: {} };
    cycle.self = cycle;
    const flashes = { function: { undo() {} }, set: { tags: new Set() }, cycle };
    const site = await start({ routes: { '/:kind': ({ params }) => flashing('/', flashes[params.kind]) } });
    for (const kind of Object.keys(flashes)) {
      expect(await site.post(`/${kind}`)).toMatchObject({ status: 500, cookies: [] });
    }
    expect(site.errors).toMatchObject(
      ['"undo"', '"tags"', 'circular'].map((part) => ({
        code: 'INVALID_FLASH',
        message: expect.stringContaining(part),
      })),
    );
    expect(site.errors[2].cause).toMatchObject({ name: 'TypeError' });
  });

  test('starts the time anew when a redirect adds to a followed flash', async () => {
    const { store, pending } = openStore();
    const site = await start({ routes, options: { flash: { store, followRedirects: true } } });
    await site.post(saveFor('/save'), { msg: 'first' });
    await site.post('/save', { more: 'second' });
    expect(pending[0].attributes).toEqual({ msg: 'first', more: 'second' });
    expect(pending[0].expiresAt).toBeGreaterThan(pending[1].expiresAt);
  });

  test('counts no cookie towards the cap that this very request has taken', async () => {
    const browser = (await start({ files, routes })).visitor();
    const large = (msg) => ({ msg, padding: 'x'.repeat(1800) });
    await browser.post('/save', large('oldest'));
    await browser.post('/save', large('older'));
    await browser.post(saveFor('/save?taken=1'), large('taken'));
    await browser.post('/save?taken=1', large('newest'));
    expect([browser.jar.size, (await browser.get('/page')).text]).toEqual([3, '[oldest]']);
  });

  test("leaves the application's own cookies alone, also one with a similar name", async () => {
    const browser = (await start({ files, routes })).visitor(
      new Map([
        ['a-long-session-cookie', '1'],
        ['my-nvr-flash.a', '1'],
      ]),
    );
    await browser.post('/save', { msg: 'hi' });
    expect((await browser.get('/page')).cookies).toHaveLength(1);
  });

  test('gives no warning in production when there is a secret, and goes on working when there is none', () =>
    inProduction(async () => {
      const keyed = await start({ routes, options: { flash: { secret: 's' } } });
      await keyed.post('/save', { msg: 1 });
      expect(keyed.warnings).toEqual([]);
      const unkeyed = await start({ routes });
      for (const msg of [1, 2]) expect((await unkeyed.post('/save', { msg })).status).toBe(302);
    }));

  test('works for a redirect that is thrown, with what addFlash was given', async () => {
    const thrown = (request) => {
      ViewRenderer.of(request).addFlash(request, { msg: 'hi' });
      throw new ModelAndViewException('redirect:/page');
    };
    const browser = (await start({ files, routes: { ...routes, '/thrown': thrown } })).visitor();
    await browser.get('/thrown');
    expect((await browser.get('/page')).text).toBe('[hi]');
  });

  test('is too late after the response, and addFlash then warns unless it was given nothing', async () => {
    let ended;
    const site = await start({ routes: { '/': (request) => ((ended = request), {}) } });
    await site.get('/');
    await until(() => (ended.raw ?? ended).socket.destroyed);
    await pause(5);
    ViewRenderer.of(ended).addFlash(ended, {});
    ViewRenderer.of(ended).addFlash(ended, { late: 1 });
    expect(site.warnings).toEqual([expect.stringContaining('"late"')]);
  });
});

onBothPlatforms('a flash in a session', (start) => {
  const withSession = (session) =>
    start({
      files,
      routes,
      options: { flash: { store: new SessionFlashStore() } },
      before: (app) => app.useGlobalGuards({ canActivate: (context) => (context.getArgByIndex(0).session = session) }),
    });

  test('is found among damaged entries, and leaves nothing behind', async () => {
    const flash = { id: 'a', path: '/page', params: [], expiresAt: Date.now() + 60_000, attributes: { msg: 'hi' } };
    const session = { nvrFlashV1: [null, { path: '/page' }, flash] };
    expect((await (await withSession(session)).get('/page')).text).toBe('[hi]');
    expect(JSON.stringify(session)).toBe('{}');
  });

  test('waits for a save() that returns a promise, and fails with it', async () => {
    const outcomes = [() => Promise.resolve(), () => Promise.reject(new Error('store is down'))];
    const site = await withSession({ save: () => outcomes.shift()() });
    expect((await site.post('/save', { msg: 1 })).status).toBe(302);
    expect((await site.post('/save', { msg: 2 })).status).toBe(500);
    expect(site.errors).toMatchObject([{ message: 'store is down' }]);
  });
});

test('on express, there is no redirect when the session with its flash cannot be saved', async () => {
  const store = new expressSession.MemoryStore();
  const failures = [new Error('store is down')];
  store.set = (_id, _session, done) => done(failures.shift());
  const site = await startApp('express', {
    routes,
    options: { flash: { store: new SessionFlashStore() } },
    before: (app) => app.use(expressSession({ secret: 's', resave: false, saveUninitialized: false, store })),
  });
  expect(await site.post('/save', { msg: 1 })).toMatchObject({ status: 500, location: undefined });
  expect(site.errors[0].message).toBe('store is down');
});
