import { createHmac } from 'node:crypto';
import secureSession from '@fastify/secure-session';
import { describe, expect, test } from '@jest/globals';
import cookieParser from 'cookie-parser';
import cookieSession from 'cookie-session';
import express from 'express';
import session from 'express-session';
import { onBothPlatforms, startApp } from '../support/app.js';
import { visitor } from '../support/client.js';
import { useSessions } from '../support/plugins.js';

const OPTIONS = { secret: 'secret', resave: false, saveUninitialized: false };

/** Like passport, it sets the user when the session has one, and otherwise does nothing. */
const authenticate = (request, _, next) => {
  if (request.session?.name) request.user = request.session.name;
  next();
};

const ACTIONS = {
  login: ({ session, query }) => void (session.name = query.name),
  regenerate: (request) =>
    new Promise((done) => request.session.regenerate(done)).then(() => (request.session.name = request.query.name)),
  unset: (request) => void (request.session = null),
  destroy: ({ session }) => new Promise((done) => session.destroy(done)),
  nothing() {},
};
const routes = {
  '/:area/do/:action': async (request) => {
    await ACTIONS[request.params.action](request);
    return request.query.to ? `forward:${request.query.to}` : {};
  },
  '/:area/who': ({ session, user }) => [session?.name ?? null, user ?? null],
  '/:area/rename': ({ session }) => ((session.name += '!'), {}),
};
const who = async (browser, path) => (await browser.get(path)).json();
const NOBODY = [null, null];

describe.each([
  ['their own stores', () => [undefined, undefined]],
  ['one store', () => Array(2).fill(new session.MemoryStore())],
])('two express-sessions with %s', (_, stores) => {
  const mounts = {
    'app.use': (shop, admin) => ({ before: (app) => app.use('/shop', shop).use('/admin', admin).use(authenticate) }),
    'a MiddlewareConsumer': (shop, admin) => ({
      configure(consumer) {
        consumer.apply(shop, authenticate).forRoutes({ path: 'shop/*rest', method: 0 });
        consumer.apply(admin, authenticate).forRoutes({ path: 'admin/*rest', method: 0 });
      },
    }),
  };

  test.each(Object.keys(mounts))('bound with %s: the target has its own session and user', async (mount) => {
    const [shop, admin] = stores().map((store, index) => session({ ...OPTIONS, name: `s${index}`, store }));
    const site = await startApp('express', { routes, ...mounts[mount](shop, admin) });
    const browser = site.visitor();
    await browser.get('/shop/do/login?name=customer');
    expect(await who(browser, '/shop/do/nothing?to=/admin/who')).toEqual(NOBODY);
    await browser.get('/admin/do/login?name=boss');
    expect(await who(browser, '/shop/do/nothing?to=/admin/who')).toEqual(['boss', 'boss']);
    expect(await who(browser, '/shop/do/regenerate?name=new&to=/admin/who')).toEqual(['boss', 'boss']);
    await browser.get('/shop/do/login?name=changed&to=/admin/rename');
    expect([await who(browser, '/shop/who'), await who(browser, '/admin/who')]).toEqual([
      ['changed', 'changed'],
      ['boss!', 'boss!'],
    ]);
    expect(site.errors).toEqual([]);
  });
});

onBothPlatforms('one session', (start, platform) => {
  const before = async (app) => {
    if (platform === 'express') app.use(cookieParser('a secret of at least thirty-two characters'));
    await useSessions(app);
    if (platform === 'express') app.use(authenticate);
    else app.getHttpAdapter().getInstance().addHook('onRequest', authenticate);
  };

  test("the target's middleware sees the sender's changes, over two forwards", async () => {
    const site = await start({ routes: { ...routes, '/hop': () => 'forward:/a/who' }, before });
    for (const action of ['login', 'regenerate']) {
      const browser = site.visitor();
      for (const name of ['new visitor', 'known visitor']) {
        expect(await who(browser, `/a/do/${action}?name=${encodeURI(name)}&to=/hop`)).toEqual([name, name]);
        expect(await who(browser, '/a/who')).toEqual([name, name]);
      }
    }
  });

  test.each([
    ['unset', 'unset'],
    ['destroyed', 'destroy'],
  ])('after the sender has %s it, the target has an empty one', async (_, action) => {
    const site = await start({ routes: { ...routes, '/has': ({ session }) => [Boolean(session)] }, before });
    const browser = site.visitor();
    await browser.get('/a/do/login?name=ann');
    expect(await who(browser, `/a/do/${action}?to=/a/who`)).toEqual(NOBODY);
    expect(await who(browser, `/a/do/${action}?to=/has`)).toEqual([true]);
    expect(site.errors).toEqual([]);
  });
});

test('on fastify, sender and target have one @fastify/secure-session', async () => {
  const before = (app) => app.register(secureSession, { key: Buffer.alloc(32, 1) });
  const browser = (await startApp('fastify', { routes, before })).visitor();
  await browser.get('/a/do/login?name=ann&to=/a/rename');
  expect(await who(browser, '/a/do/nothing?to=/a/who')).toEqual(['ann!', null]);
});

describe('on express', () => {
  test('one session is saved once, and its cookie set once', async () => {
    const store = new session.MemoryStore();
    const set = store.set.bind(store);
    let saves = 0;
    store.set = (...args) => (saves++, set(...args));
    const site = await startApp('express', { routes, before: (app) => app.use(session({ ...OPTIONS, store })) });
    const { cookies } = await site.get('/a/do/login?name=ann&to=/a/rename');
    expect([saves, cookies.length]).toEqual([1, 1]);
  });

  test.each([
    ['express-session', () => session({ ...OPTIONS, unset: 'destroy' })],
    ['cookie-session', () => cookieSession({ name: 'own', secret: 'secret' })],
  ])('req.session = null logs out of %s, for the target and after it', async (_, middleware) => {
    const browser = (
      await startApp('express', { routes, before: (app) => app.use(middleware(), authenticate) })
    ).visitor();
    await browser.get('/a/do/login?name=ann');
    expect(await who(browser, '/a/do/nothing?to=/a/who')).toEqual(['ann', 'ann']);
    expect([await who(browser, '/a/do/unset?to=/a/who'), await who(browser, '/a/who')]).toEqual([NOBODY, NOBODY]);
  });

  test.each([
    ["gets the sender's", '/', 'ann'],
    ["has none outside the cookie's path", '/shop', null],
  ])('a target without session middleware %s', async (_, path, name) => {
    const before = (app) => app.use('/shop', session({ ...OPTIONS, cookie: { path } }));
    const site = await startApp('express', { routes, before });
    expect(await who(site, '/shop/do/login?name=ann&to=/other/who')).toEqual([name, null]);
  });

  test('a signed cookie counts only under its own cookie-parser', async () => {
    const signed = encodeURIComponent(
      `s:ann.${createHmac('sha256', 'shop').update('ann').digest('base64').replace(/=+$/, '')}`,
    );
    const site = await startApp('express', {
      routes: {
        '/shop/go': ({ query }) => `forward:${query.to}`,
        '/:area/read': ({ signedCookies }) => [signedCookies.name],
      },
      before: (app) => app.use('/shop', cookieParser('shop')).use('/admin', cookieParser('admin')),
    });
    const read = async (path) => (await site.get(path, { cookie: `name=${signed}` })).json()[0];
    expect([await read('/admin/read'), await read('/shop/go?to=/admin/read')]).toEqual([false, false]);
    expect([await read('/shop/go?to=/shop/read'), await read('/shop/go?to=/other/read')]).toEqual(['ann', 'ann']);
  });

  test("the session of an outer application reaches the target's middleware", async () => {
    const site = await startApp('express', { routes, before: (app) => app.use(authenticate) });
    const server = express().use(session(OPTIONS), site.app.getHttpAdapter().getInstance()).listen(0, '127.0.0.1');
    await new Promise((listening) => server.once('listening', listening));
    try {
      expect(await who(visitor(server.address().port), '/a/do/login?name=ann&to=/a/who')).toEqual(['ann', 'ann']);
    } finally {
      server.close();
    }
  });
});
