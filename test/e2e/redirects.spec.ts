import { expect, test } from '@jest/globals';
import { Catch, Controller, Get, Injectable, Query, UseFilters, UseGuards } from '@nestjs/common';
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
    ['/x', '/x;sid'],
    ['https://SHOP.example.org:8443/x', 'https://SHOP.example.org:8443/x;sid'],
    ['https://other.example.org/x', 'https://other.example.org/x'],
    ['//other.example.org/x', '//other.example.org/x'],
  ])('encodeRedirectUrl makes %s %s', async (url, location) => {
    expect(
      await redirect(
        new RedirectView(url, { hosts: ['shop.example.org'] }),
        {},
        { encodeRedirectUrl: (given) => `${given};sid` },
      ),
    ).toBe(location);
  });

  test.each([
    ['/café 100%/a%20b%4', {}, '/caf%C3%A9%20100%25/a%20b%254'],
    ['/x\r\nSet-Cookie: a=b', {}, '/x%0D%0ASet-Cookie:%20a=b'],
    ['/\\example.org', {}, '/%5Cexample.org'],
    ['{to}', { to: 'javascript:alert(1)' }, 'javascript%3Aalert(1)'],
    ['https://{sub}.example.org/', { sub: 'evil.test/@' }, 'INVALID_REDIRECT'],
    ['/a/{x}/b', { x: '..' }, 'INVALID_REDIRECT'],
    ['/a/{x}{y}', { x: '.', y: '' }, 'INVALID_REDIRECT'],
    ['/a/%{x}', { x: '2e' }, 'INVALID_REDIRECT'],
    ['/a/{x}', { x: '...' }, '/a/...'],
    ['/a/{constructor}', {}, 'MISSING_URI_VARIABLE'],
    ['/a/{x}', { x: {} }, 'MISSING_URI_VARIABLE'],
    [' JaVa\tScript:alert(1)', {}, 'REDIRECT_NOT_ALLOWED'],
    ['data:text/html,x', {}, 'REDIRECT_NOT_ALLOWED'],
    ['/x', { q: 'x'.repeat(16_384) }, 'INVALID_REDIRECT'],
  ])('%j with %#', async (url, model, outcome) => {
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
