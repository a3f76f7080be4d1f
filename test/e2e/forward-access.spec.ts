// A forward's target never has more access than a direct request would, but for what the sender's own code granted;
// and a response is never more cacheable than its most private part.
import { expect, test } from '@jest/globals';
import { All, Controller, Req, Res, UseGuards } from '@nestjs/common';
import { InternalResourceView, ModelAndView } from 'nest-view-resolution';
import { onBothPlatforms, startApp } from '../support/app.js';

const SECRET = 'planted-secret';
const isVault = (request) => (request.originalUrl ?? request.url).startsWith('/vault');

/** Each way in which a request can reach a route. */
const WAYS = {
  direct: (path) => path,
  forward: (path) => `/forward?to=${path}`,
  'two forwards': (path) => `/twice?to=${path}`,
  include: (path) => `/include?to=${path}`,
};
const senders = {
  '/forward': ({ query }) => `forward:${query.to}`,
  '/twice': () => 'forward:/forward',
  '/include': ({ query }) => new InternalResourceView(query.to, { alwaysInclude: true }),
};
const REQUESTS = {
  GET: {},
  'POST with a body': { method: 'POST', body: '{"a":1}', headers: { 'content-type': 'application/json' } },
};

/** Ways to tell a guard whether the visitor may pass. The application says yes on its open paths, as it may. */
const VERDICTS = {
  'property true or false': { set: (request, _, may) => (request.flag = may), get: (request) => request.flag },
  'property or null': { set: (request, _, may) => (request.user = may ? {} : null), get: (request) => request.user },
  'property or undefined': { set: (request, _, may) => (request.key = may || undefined), get: ({ key }) => key },
  'property 1 or 0': { set: (request, _, may) => (request.level = Number(may)), get: ({ level }) => level },
  'deleted property': {
    set: (request, _, may) => (may ? (request.pass = 1) : delete request.pass),
    get: ({ pass }) => pass,
  },
  'decorated property': { set: (request, _, may) => (request.decorated = may), get: ({ decorated }) => decorated },
  'changed header': {
    set: (request, _, may) => ((request.raw ?? request).headers['x-changed'] = may ? 'admin' : 'guest'),
    get: ({ headers }) => headers['x-changed'] === 'admin',
  },
  'assigned headers': {
    set(request, _, may) {
      request.headers = { ...(request.raw ? {} : request.headers), 'x-role': may ? 'admin' : 'guest' };
    },
    get: ({ headers }) => headers['x-role'] === 'admin',
  },
  attribute: { set: (_, response, may) => ((response.locals ??= {}).may = may), get: (_, { locals }) => locals.may },
  'replaced attributes': {
    set: (_, response, may) => (response.locals = { ...response.locals, replaced: may }),
    get: (_, { locals }) => locals.replaced,
  },
};
const verdicts = Object.values(VERDICTS);

/** Lets the visitor in if any verdict does, and says which did. */
@Controller()
class Vault {
  @All('vault')
  @UseGuards({
    canActivate(context) {
      const [request, response] = context.getArgs();
      request.passed = Object.keys(VERDICTS).filter((name) => VERDICTS[name].get(request, response));
      return request.passed.length > 0;
    },
  })
  open(@Req() { passed }) {
    return { passed, secret: SECRET };
  }
}

function decide(request, response, next) {
  const may = !isVault(request) || request.headers['x-key'] === 'right';
  for (const { set } of verdicts) set(request, response, may);
  next();
}

const hook = (name) => (instance) =>
  instance.addHook(name, name === 'preParsing' ? (request, reply, _, done) => decide(request, reply, done) : decide);

const middleware = (instance) => instance.use(decide);
const PLACES = [
  { platform: 'express', what: 'middleware', add: middleware },
  ...['onRequest', 'preParsing', 'preValidation'].map((name) => ({
    platform: 'fastify',
    what: `${name} hook`,
    add: hook(name),
  })),
];

test.each(PLACES.flatMap((place) => ['older', 'newer'].map((age) => ({ ...place, age }))))(
  'on $platform, a guard decides as in a direct request after a $what that is $age than the module',
  async ({ platform, age, add }) => {
    const site = await startApp(platform, {
      routes: senders,
      controllers: [Vault],
      adapter(adapter) {
        adapter.getInstance().decorateRequest?.('decorated', false);
        if (age === 'older') add(adapter.getInstance());
      },
      before: (app) => age === 'newer' && add(app.getHttpAdapter().getInstance()),
    });
    for (const [kind, request] of Object.entries<{ headers?: object }>(REQUESTS)) {
      for (const [way, pathTo] of Object.entries(WAYS)) {
        const ask = async (key) => {
          const headers = { ...request.headers, 'x-key': key, 'x-role': 'admin', 'x-changed': 'admin' };
          const { text } = await site.send(pathTo('/vault'), { ...request, headers });
          return text.includes(SECRET) ? JSON.parse(text).passed : [];
        };
        expect([kind, way, await ask('wrong'), await ask('right')]).toEqual([kind, way, [], Object.keys(VERDICTS)]);
      }
    }
  },
);

test("on fastify, the sender's value replaces a decorated default, but not the target's id", async () => {
  const site = await startApp('fastify', {
    routes: {
      '/': (request) => (Object.assign(request, { tenant: 'acme', on: false, senderId: request.id }), 'forward:/t'),
      '/t': ({ tenant, on, id, senderId }) => ({ tenant, on, hasOwnId: id !== senderId }),
    },
    adapter: (adapter) => adapter.getInstance().decorateRequest('tenant', 'default').decorateRequest('on', true),
  });
  expect((await site.get('/')).json()).toEqual({ tenant: 'acme', on: false, hasOwnId: true });
});

test("on fastify, a plugin's new locals lie over the sender's attributes, for the target's guards too", async () => {
  @Controller()
  class Target {
    @All('vault') read(@Res() reply) {
      reply.send([reply.locals.note, reply.locals.role]);
    }
  }
  const site = await startApp('fastify', {
    routes: { '/': () => new ModelAndView('forward:/vault', { note: 'carried', role: 'admin' }) },
    controllers: [Target],
    adapter: (adapter) =>
      adapter.getInstance().addHook('onRequest', async (_, reply) => void (reply.locals = { role: 'guest' })),
  });
  expect((await site.get('/')).json()).toEqual(['carried', 'guest']);
});

test('on fastify, a route of a plugin that is older than the module is guarded as well', async () => {
  const site = await startApp('fastify', {
    routes: { '/': (request) => (Object.assign(request, { may: true, note: 'carried' }), 'forward:/vault') },
    adapter: (adapter) =>
      adapter.getInstance().register(async (plugin) => {
        plugin.addHook('onRequest', async (request) => void (request.may = false));
        plugin.get('/vault', async ({ may, note }) => ({ may, note }));
      }),
  });
  expect((await site.get('/')).json()).toEqual({ may: false, note: 'carried' });
});

onBothPlatforms('caching', (start) => {
  const PUBLIC = {
    'Cache-Control': 'public, max-age=600',
    'CDN-Cache-Control': 'max-age=600',
    'X-Accel-Expires': '600',
  };
  const POLICIES = {
    silent: {},
    public: PUBLIC,
    brief: { 'Cache-Control': 'public, max-age=5' },
    private: { 'Cache-Control': 'private' },
    unstored: { 'Cache-Control': 'no-store' },
  };
  @Controller()
  class Target {
    @All('part/:policy') part(@Req() { params }, @Res({ passthrough: true }) response) {
      for (const header of Object.entries(POLICIES[params.policy])) response.header(...header);
      return { text: response.locals.msg ?? SECRET };
    }
    @All('written') written(@Req() { query }, @Res({ passthrough: true }) response) {
      (response.raw ?? response).setHeader('Cache-Control', query.outer).write('head ');
      return 'forward:/part/private';
    }
  }
  const send = ({ params: { way, outer, inner } }) =>
    new ModelAndView(
      new InternalResourceView(`/part/${inner}`, { alwaysInclude: way === 'include' }),
      {},
      { headers: POLICIES[outer] },
    );
  const loud = {
    render(model, exchange) {
      for (const header of Object.entries(PUBLIC)) exchange.setHeader(...header);
      exchange.send(model.msg);
    },
  };
  const open = () =>
    start({
      controllers: [Target],
      routes: {
        '/via/:way/:outer/:inner': send,
        '/loud': () => loud,
        '/save': ({ query }) =>
          new ModelAndView(`redirect:${query.to}`, {}, { flash: { msg: 'mine' }, headers: PUBLIC }),
      },
    });

  /** How long any shared cache may keep the response, by the most generous header. */
  const sharedSeconds = ({ headers }) =>
    Math.max(
      Number(headers['x-accel-expires'] ?? 0),
      ...[headers['cache-control'], headers['cdn-cache-control']].map((value = '') =>
        /private|no-store/.test(value) ? 0 : Number(/max-age=(\d+)/.exec(value)?.[1] ?? 0),
      ),
    );

  test('the whole is as cacheable as its most private part, and no less', async () => {
    const site = await open();
    const seconds = { public: 600, brief: 5, private: 0, unstored: 0 };
    for (const way of ['forward', 'include']) {
      for (const outer of Object.keys(POLICIES)) {
        for (const inner of Object.keys(POLICIES)) {
          const answer = await site.get(`/via/${way}/${outer}/${inner}`);
          const limits = [seconds[outer], seconds[inner]].filter((limit) => limit !== undefined);
          // A part cannot speak for the whole.
          const expected = limits.length === 0 || (way === 'include' && outer === 'silent') ? 0 : Math.min(...limits);
          const forbids = (word) => answer.headers['cache-control']?.includes(word) ?? false;
          expect([
            way,
            outer,
            inner,
            answer.json().text,
            sharedSeconds(answer),
            forbids('private'),
            forbids('no-store'),
          ]).toEqual([
            way,
            outer,
            inner,
            SECRET,
            expected,
            [outer, inner].includes('private'),
            [outer, inner].includes('unstored'),
          ]);
        }
      }
    }
  });

  test.each([
    ["a forward's public target", '/via/forward/public/public'],
    ['a public included route', '/via/include/public/public'],
    ['a page with public headers', '/loud'],
  ])('no cache may keep a flash shown by %s, or the redirect that brings it', async (_, to) => {
    const browser = (await open()).visitor();
    const answers = [await browser.get(`/save?to=${to}`), await browser.get(to)];
    expect(answers[1].text).toContain('mine');
    for (const answer of answers) {
      expect([answer.headers['cache-control'], sharedSeconds(answer)]).toEqual(['private, no-store', 0]);
    }
  });

  test('a private part is refused once public headers have left', async () => {
    const site = await open();
    expect((await site.get('/written?outer=private')).text).toContain(SECRET);
    const text = await site.get('/written?outer=public').then((answer) => answer.text, String);
    expect(text).not.toContain(SECRET);
    expect(site.errors).toContainEqual(expect.objectContaining({ code: 'INCLUDE_FAILED' }));
  });
});
