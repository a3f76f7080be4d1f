import fastifyCookie from '@fastify/cookie';
import fastifySession from '@fastify/session';
import { expect, test } from '@jest/globals';
import cookieParser from 'cookie-parser';
import cookieSession from 'cookie-session';
import session from 'express-session';
import { onBothPlatforms, startApp } from '../support/app.js';

const stored = (name, store = undefined) =>
  session({ secret: 'secret', resave: false, saveUninitialized: false, name, store });
const inCookie = (name) => cookieSession({ secret: 'secret', name });

/** Like passport, it sets the user when the session has one, and otherwise does nothing. */
const authenticate = (request, _, next) => {
  if (request.session?.name) request.user = request.session.name;
  next();
};

const routes = {
  '/:area/login': async (request) => {
    if ('regenerate' in request.query) await new Promise((done) => request.session.regenerate(done));
    request.session.name = request.query.name;
    return `forward:${request.query.to}`;
  },
  '/:area/go': ({ query }) => `forward:${query.to}`,
  '/:area/hop': () => 'forward:who',
  '/:area/who': ({ session, user }) => [session?.name ?? null, user ?? null],
};
const who = async (browser, path) => (await browser.get(path)).json();
const NOBODY = [null, null];

test.each([
  ['bound to paths', (app, shop, admin) => app.use('/shop', shop).use('/admin', admin)],
  [
    'of which one is for all other paths',
    (app, shop, admin) => app.use(cookieParser('a')).use('/shop', shop).use(admin),
  ],
  [
    'chosen by one middleware',
    (app, shop, admin) =>
      app.use((request, ...rest) => (request.url.startsWith('/shop') ? shop : admin)(request, ...rest)),
  ],
])('of two express-sessions with one store, %s, only its own gets a new session', async (_, mount) => {
  const store = new session.MemoryStore();
  const before = (app) => mount(app, stored('shop', store), stored('admin', store)).use(authenticate);
  const site = await startApp('express', { routes, before });
  for (const [to, expected] of [
    ['/admin/who', NOBODY],
    ['/admin/hop', NOBODY],
    ['/shop/hop', ['ann', 'ann']],
  ]) {
    const browser = site.visitor();
    expect(await who(browser, `/shop/login?name=ann&to=${to}`)).toEqual(expected);
    expect(await who(browser, `/shop/login?regenerate&name=ann&to=${to}`)).toEqual(expected);
    expect([await who(browser, '/shop/who'), await who(browser, '/admin/who')]).toEqual([['ann', 'ann'], NOBODY]);
  }
});

test.each([
  ['cookie-session to express-session', inCookie, stored],
  ['express-session to cookie-session', stored, inCookie],
  ['one cookie-session to another', inCookie, inCookie],
])('a forward from %s carries neither session nor user', async (_, shop, admin) => {
  const before = (app) => app.use('/shop', shop('shop')).use('/admin', admin('admin')).use(authenticate);
  const browser = (await startApp('express', { routes, before })).visitor();
  await browser.get('/shop/login?name=ann&to=/shop/who');
  expect(await who(browser, '/shop/go?to=/admin/who')).toEqual(NOBODY);
  expect(await who(browser, '/shop/go?to=/shop/who')).toEqual(['ann', 'ann']);
  expect(await who(browser, '/shop/go?to=/sessionless/who')).toEqual(['ann', 'ann']);
});

onBothPlatforms("a target outside the path of the session's cookie", (start, platform) => {
  test('has no user, unlike one inside', async () => {
    const options = { secret: 's'.repeat(32), saveUninitialized: false, cookie: { path: '/shop', secure: false } };
    const before = async (app) => {
      if (platform === 'express') return app.use(session({ ...options, resave: false }), authenticate);
      await app.register(fastifyCookie);
      await app.register(fastifySession, options);
      app.getHttpAdapter().getInstance().addHook('onRequest', authenticate);
    };
    const browser = (await start({ routes, before })).visitor();
    await browser.get('/shop/login?name=ann&to=/shop/who');
    expect(await who(browser, '/shop/go?to=/shop/who')).toEqual(['ann', 'ann']);
    expect([await who(browser, '/admin/who'), await who(browser, '/shop/go?to=/admin/who')]).toEqual([NOBODY, NOBODY]);
  });
});
