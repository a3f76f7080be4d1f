import { expect, test } from '@jest/globals';
import {
  Catch,
  Controller,
  Get,
  HttpCode,
  Injectable,
  Put,
  Query,
  RequestMethod,
  UseFilters,
  UseGuards,
  VersioningType,
} from '@nestjs/common';
import express from 'express';
import { ModelAndView, ModelAndViewException, RedirectView, ViewModel, ViewRenderer } from 'nest-view-resolution';
import { onBothPlatforms, startApp } from '../support/app.js';
import { send } from '../support/client.js';

const throwing = (result) => () => {
  throw new ModelAndViewException(result);
};

onBothPlatforms('redirects', (start) => {
  async function redirect(view, model = {}, options = {}) {
    const site = await start({ routes: { '/go': () => new ModelAndView(view, model) }, options });
    const { location } = await site.get('/go');
    return location ?? site.codes().join();
  }

  test('eligible values go in the query, and others stay out', async () => {
    const model = {
      big: 10n,
      date: new Date(0),
      url: new URL('https://example.org/?a'),
      locale: new Intl.Locale('de-CH'),
      set: new Set([1, true]),
      user: {},
      invalid: new Date(NaN),
      call() {},
      symbol: Symbol(),
    };
    expect(await redirect('redirect:/x', model)).toBe(
      '/x?big=10&date=1970-01-01T00%3A00%3A00.000Z&url=https%3A%2F%2Fexample.org%2F%3Fa&locale=de-CH&set=1&set=true',
    );
  });

  test('overriding isEligibleProperty exposes everything, as Shiro does', async () => {
    class Everything extends RedirectView {
      isEligibleProperty() {
        return true;
      }
    }
    expect(await redirect(new Everything('/x'), { none: null, user: { toString: () => 'ann' } })).toBe(
      '/x?none=&user=ann',
    );
  });

  test('the hooks run in order, and what they return is still made a valid header', async () => {
    const calls = [];
    const hooks = [
      'createTargetUrl',
      'replaceUriTemplateVariables',
      'appendCurrentQueryParams',
      'appendQueryProperties',
      'queryProperties',
      'isEligibleProperty',
      'isEligibleValue',
      'urlEncode',
      'updateTargetUrl',
      'sendRedirect',
      'isRemoteHost',
      'getHttp11StatusCode',
    ];
    const view = new RedirectView('/{a}', { http10Compatible: false, propagateQueryParams: true });
    for (const hook of hooks)
      view[hook] = (...args) => (calls.push(hook), RedirectView.prototype[hook].apply(view, args));
    const options = { processRedirectUrl: (url) => `${url}&csrf=é`, encodeRedirectUrl: (url) => `${url}&sid=1\r\n` };
    expect(await redirect(view, { a: 1, b: 2 }, options)).toBe('/1?b=2&csrf=%C3%A9&sid=1%0D%0A');
    expect([...new Set(calls)]).toEqual(hooks);
  });

  test.each([
    ['rewrites a local path', '/x', '/x;sid'],
    [
      'rewrites a URL on an own host, in any case and on any port',
      'https://SHOP.example.org:8443/x',
      'https://SHOP.example.org:8443/x;sid',
    ],
    ['skips another host', 'https://other.example.org/x', 'https://other.example.org/x'],
    ['skips another host without a scheme', '//other.example.org/x', '//other.example.org/x'],
  ])('encodeRedirectUrl %s', async (_, url, location) => {
    expect(
      await redirect(
        new RedirectView(url, { hosts: ['shop.example.org'] }),
        {},
        { encodeRedirectUrl: (given) => `${given};sid` },
      ),
    ).toBe(location);
  });

  test.each([
    ['escapes what a URL may not hold, once', '/café 100%/a%20b%4', {}, '/caf%C3%A9%20100%25/a%20b%254'],
    ['cannot add a header', '/x\r\nSet-Cookie: a=b', {}, '/x%0D%0ASet-Cookie:%20a=b'],
    ['cannot name a host with a backslash', '/\\example.org', {}, '/%5Cexample.org'],
    ['gets no scheme from a value', '{to}', { to: 'javascript:alert(1)' }, 'javascript%3Aalert(1)'],
    ['gets no other host from a value', 'https://{sub}.example.org/', { sub: 'evil.test/@' }, 'INVALID_REDIRECT'],
    ['refuses a value of two dots', '/a/{x}/b', { x: '..' }, 'INVALID_REDIRECT'],
    ['refuses a dot made of two values', '/a/{x}{y}', { x: '.', y: '' }, 'INVALID_REDIRECT'],
    ['refuses a value that completes an escaped dot', '/a/%{x}', { x: '2e' }, 'INVALID_REDIRECT'],
    ['takes three dots', '/a/{x}', { x: '...' }, '/a/...'],
    ['takes no inherited value', '/a/{constructor}', {}, 'MISSING_URI_VARIABLE'],
    ['refuses an object as a value', '/a/{x}', { x: {} }, 'MISSING_URI_VARIABLE'],
    ['refuses a disguised script URL', ' JaVa\tScript:alert(1)', {}, 'REDIRECT_NOT_ALLOWED'],
    ['refuses a data URL', 'data:text/html,x', {}, 'REDIRECT_NOT_ALLOWED'],
    ['refuses more than 16 KiB', '/x', { q: 'x'.repeat(16_384) }, 'INVALID_REDIRECT'],
  ])('a redirect %s', async (_, url, model, outcome) => {
    expect(await redirect(`redirect:${url}`, model)).toBe(outcome);
  });

  test('allowedRedirectHosts reads a URL as a browser does', async () => {
    const site = await start({
      routes: { '/': ({ query }) => `redirect:${query.to}` },
      options: { allowedRedirectHosts: ['good.test', 'port.test:8443'] },
    });
    const status = async (to) => (await site.get(`/?to=${encodeURIComponent(to)}`)).status;
    for (const to of ['/x', 'x', 'https://GOOD.test:1/x', '//good.test', 'https://port.test:8443'])
      expect([to, await status(to)]).toEqual([to, 302]);
    const refused = [
      '//evil.test',
      '/\\evil.test',
      '/\t/evil.test',
      ' //evil.test',
      'https:evil.test',
      'http:evil.test',
      'https://good.test@evil.test',
      'https://evil.test\\@good.test',
      'https://good.test\\@evil.test',
      'https://good.test.evil.test',
      'https://port.test',
      'mailto:a@good.test',
    ];
    for (const to of refused) expect([to, await status(to)]).toEqual([to, 500]);
    expect(new Set(site.codes())).toEqual(new Set(['REDIRECT_NOT_ALLOWED']));
  });

  test('RedirectView.local takes whatever a query delivers', async () => {
    const site = await start({
      routes: { '/in': ({ query }) => new ModelAndView(RedirectView.local(query.next, '/home'), { id: 1 }) },
      before: (app) => app.setGlobalPrefix('shop'),
    });
    const own = `http://127.0.0.1:${site.port}`;
    const expected = {
      '': '/home',
      'next=': '/home',
      'next=/a&next=/b': '/home',
      'next=//evil.test': '/home',
      'next=/%5Cevil.test': '/home',
      'next=javascript:1': '/home',
      'next=https:evil.test': '/home',
      [`next=${own}//evil.test`]: '/home',
      [`next=${own}/cart`]: '/cart',
      'next=/a/%7Bid%7D%3Fb=%C3%A9': '/a/%7Bid%7D?b=%C3%A9',
    };
    for (const [query, location] of Object.entries(expected))
      expect([query, (await site.get(`/shop/in?${query}`)).location]).toEqual([query, location]);
  });

  test('shared and @ViewModel values never reach the URL, even through a wrapping view', async () => {
    @Controller()
    class Pages {
      @Get('name') name(@ViewModel() model) {
        model.secret = 1;
        return 'redirect:/x';
      }
      @Get('wrapped') wrapped(@ViewModel() model) {
        model.secret = 1;
        return new ModelAndView({ render: (all, exchange) => new RedirectView('/x').render(all, exchange) }, { a: 1 });
      }
    }
    const site = await start({ controllers: [Pages], options: { sharedModel: () => ({ csrf: 't' }) } });
    expect([(await site.get('/name')).location, (await site.get('/wrapped')).location]).toEqual(['/x', '/x?a=1']);
  });

  test('from a middleware, a guard, a pipe and an exception filter, past a catch-all filter', async () => {
    const login = (from) => new ModelAndView('redirect:/login', { from }, { flash: { from } });
    @Injectable()
    class Middleware {
      constructor(private views: ViewRenderer) {}
      use(request, response) {
        return this.views.send(request, response, login('middleware'));
      }
    }
    @Catch()
    class Filter {
      constructor(private views: ViewRenderer) {}
      catch(_, host) {
        return this.views.send(...(host.getArgs().slice(0, 2) as [object, object]), login('filter'));
      }
    }
    @Controller()
    class Pages {
      @Get('guard') @UseGuards({ canActivate: throwing(login('guard')) }) guard() {}
      @Get('pipe') pipe(@Query({ transform: throwing(login('pipe')) }) _query) {}
      @Get('filter') @UseFilters(Filter) filter() {
        throw new Error();
      }
      @Get(['middleware', 'thrown', 'login']) page() {
        return 'login';
      }
    }
    const site = await start({
      files: { 'login.njk': '{{ from }}' },
      options: { flash: { secret: 's' } },
      controllers: [Pages],
      configure: (consumer) =>
        consumer
          .apply(Middleware)
          .forRoutes('middleware')
          .apply(throwing(login('thrown')))
          .forRoutes('thrown'),
      before: (app) =>
        app.setGlobalPrefix('shop').useGlobalFilters({ catch: (_, host) => host.getArgByIndex(1).status(418).send() }),
    });
    const browser = site.visitor();
    for (const from of ['middleware', 'thrown', 'guard', 'pipe', 'filter']) {
      expect(await browser.get(`/shop/${from}`)).toMatchObject({ status: 302, location: `/shop/login?from=${from}` });
      expect((await browser.get(`/shop/login?from=${from}`)).text).toBe(from);
    }
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test('the context path follows the global prefix and its exclusions', async () => {
    const go = ({ query }) => query.to ?? { render: (_, exchange) => exchange.send(`[${exchange.contextPath}]`) };
    const site = await start({
      routes: { '/go': go, '/health': go },
      before: (app) => app.setGlobalPrefix('/shop/', { exclude: ['health'] }),
    });
    expect((await site.get('/shop/go?to=redirect:/health')).location).toBe('/health');
    expect((await site.get('/health?to=redirect:/go')).location).toBe('/shop/go');
    expect([(await site.get('/shop/go')).text, (await site.get('/health')).text]).toEqual(['[/shop]', '[]']);
  });

  test('the status is 303 where a client would repeat the method, unless one was chosen', async () => {
    @Controller()
    class Chosen {
      @Put('code') @HttpCode(302) code() {
        return 'redirect:/x';
      }
    }
    const deleted = [];
    const routes = {
      '/item': () => 'redirect:/list',
      '/forwarded': () => 'forward:/item',
      '/status': () => new ModelAndView('redirect:/x', {}, { status: 307 }),
      '/view': () => new RedirectView('/x', { statusCode: 302 }),
      '/list': ({ method }) => (deleted.push(method === 'DELETE'), {}),
    };
    const site = await start({ routes, controllers: [Chosen] });
    const expected = {
      ...{ 'GET /item': 302, 'HEAD /item': 302, 'POST /item': 302, 'PUT /item': 303, 'PATCH /item': 303 },
      ...{ 'DELETE /forwarded': 303, 'PUT /code': 302, 'PUT /status': 307, 'PUT /view': 302 },
    };
    for (const [line, status] of Object.entries(expected)) {
      const [method, path] = line.split(' ');
      expect([line, (await site.send(path, { method })).status]).toEqual([line, status]);
    }
    await (await fetch(`http://127.0.0.1:${site.port}/item`, { method: 'DELETE' })).text();
    expect(deleted).toEqual([false]);
  });

  // A forward's target sees the client's query too.
  const go = (request) => {
    if (request.wasSent) return { url: request.url.split('?')[0] };
    request.wasSent = true;
    return request.query.to;
  };

  test.each([
    {
      name: 'URI versioning',
      before: (app) =>
        app
          .setGlobalPrefix('api', { exclude: ['login', 'v1/books'] })
          .enableVersioning({ type: VersioningType.URI, defaultVersion: '1' }),
      paths: {
        '/api/v1/go': { '/v1/login': '/v1/login', '/v1/books': '/api/v1/books' },
        '/v1/login': { '/v1/go': '/api/v1/go' },
      },
    },
    {
      name: 'versions that look like any segment',
      before: (app) =>
        app
          .setGlobalPrefix('api', { exclude: ['login'] })
          .enableVersioning({ type: VersioningType.URI, prefix: false, defaultVersion: 'beta' }),
      paths: { '/api/beta/go': { '/beta/login': '/beta/login', '/beta/api/docs': '/api/beta/api/docs' } },
    },
    {
      name: 'an exclusion for one method of a route that has all',
      before: (app) => app.setGlobalPrefix('api', { exclude: [{ path: 'login', method: RequestMethod.GET }] }),
      paths: { '/api/go': { '/login': '/api/login' } },
    },
    {
      name: 'an excluded route that starts like the prefix',
      before: (app) => app.setGlobalPrefix('api', { exclude: ['api/docs'] }),
      paths: { '/api/go': { '/api/docs': '/api/docs' }, '/api/docs': { '/books': '/api/books' } },
    },
    {
      name: 'a parameter as the prefix',
      before: (app) => app.setGlobalPrefix(':tenant', { exclude: ['login'] }),
      paths: {
        '/acme/go': { '/books': '/acme/books', '/login': '/login' },
        '/login': { '/acme/books': '/acme/books' },
      },
    },
    {
      name: 'a parameter in a segment of the prefix',
      before: (app) => app.setGlobalPrefix('shops/no-:shop'),
      paths: { '/shops/no-7/go': { '/books': '/shops/no-7/books' } },
    },
  ])("redirects and forwards agree with Nest's router, with $name", async ({ before, paths }) => {
    const site = await start({ routes: { '/go': go, '/login': go, '/books': go, '/api/docs': go }, before });
    for (const [from, targets] of Object.entries(paths)) {
      for (const [target, served] of Object.entries(targets)) {
        const redirected = (await site.get(`${from}?to=redirect:${target}`)).location;
        const forwarded = (await site.get(`${from}?to=forward:${target}`)).json().url;
        expect([from, target, redirected, forwarded]).toEqual([from, target, served, served]);
      }
    }
  });

  test("a forward to an excluded route keeps the prefix's parameter for its redirect", async () => {
    const site = await start({
      routes: { '/go': () => 'forward:/login', '/login': () => 'redirect:/books' },
      before: (app) => app.setGlobalPrefix(':tenant', { exclude: ['login'] }),
    });
    expect((await site.get('/acme/go')).location).toBe('/acme/books');
  });

  test("a backslash in the prefix's parameter names no host", async () => {
    const site = await start({
      routes: { '/go': () => 'redirect:/books' },
      before: (app) => app.setGlobalPrefix(':tenant'),
      options: { allowedRedirectHosts: [] },
    });
    expect((await site.get('/\\evil.test/go')).location).toBe('/%5Cevil.test/books');
  });

  test('an exclusion that no controller has still counts, beside a route that takes any name', async () => {
    const site = await start({
      routes: { '/go': go, '/:slug': go },
      before: (app) => app.setGlobalPrefix('api', { exclude: ['swagger'] }),
    });
    const location = async (to) => (await site.get(`/api/go?to=redirect:${to}`)).location;
    expect([await location('/swagger'), await location('/other')]).toEqual(['/swagger', '/api/other']);
  });

  test('a contextPath function gives each request its own, and a bad value gives the default', async () => {
    const site = await start({
      files: { 'list.njk': '{{ a }}' },
      routes: {
        '/save': () => new ModelAndView('redirect:/list', {}, { flash: { a: 1 } }),
        '/list': () => 'list',
        '/hop': () => 'forward:/save',
      },
      options: { contextPath: ({ headers, url }) => (url === '/hop' ? '/hopped' : headers['x-forwarded-prefix']) },
    });
    const under = (prefix) => ({ 'x-forwarded-prefix': prefix });
    const browser = site.visitor();
    expect((await browser.get('/save', under('/a b/'))).location).toBe('/a%20b/list');
    expect((await browser.get('/list', under('/other'))).text).toBe('');
    expect((await browser.get('/list', under('/a%20b'))).text).toBe('1');
    expect([(await site.get('/save')).location, (await site.get('/hop')).location]).toEqual(['/list', '/hopped/list']);
    expect(site.warnings.filter((warning) => warning.includes('contextPath'))).toEqual([]);
    for (const bad of ['//evil.test', '/\\evil.test', 'https://evil.test', '/a?b', 'shop']) {
      expect([bad, (await site.get('/save', under(bad))).location]).toEqual([bad, '/list']);
    }
    expect(site.warnings.filter((warning) => warning.includes('contextPath'))).toEqual([
      expect.stringContaining('//evil.test'),
    ]);
  });

  test('behind a proxy that strips a prefix, contextPath keeps redirects and flash right', async () => {
    const routes = {
      '/save': () => new ModelAndView('redirect:/list', {}, { flash: { a: 1 } }),
      '/list': () => 'list',
    };
    const browser = (
      await start({ files: { 'list.njk': '{{ a }}' }, routes, options: { contextPath: '/outer/' } })
    ).visitor();
    expect((await browser.post('/save')).location).toBe('/outer/list');
    expect((await browser.get('/list')).text).toBe('1');
  });
});

test('the context path follows an Express mount path, also in a forward and in middleware', async () => {
  const site = await startApp('express', {
    routes: { '/go': () => 'forward:/next', '/next': () => 'redirect:/done' },
    before: (app) => app.setGlobalPrefix('shop').use('/shop/early', throwing('redirect:/done')),
  });
  const server = express().use('/:tenant', site.app.getHttpAdapter().getInstance()).listen(0, '127.0.0.1');
  await new Promise((listening) => server.once('listening', listening));
  try {
    for (const path of ['go', 'early'])
      expect((await send(server.address().port, `/acme/shop/${path}`)).location).toBe('/acme/shop/done');
  } finally {
    server.close();
  }
});
