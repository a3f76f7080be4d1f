import { expect, test } from '@jest/globals';
import { Controller, Get, Module, Param, Post, Scope, Version, VersioningType } from '@nestjs/common';
import { NestFactory, RouterModule } from '@nestjs/core';
import express from 'express';
import {
  ModelAndView,
  NunjucksViewResolver,
  redirectTo,
  ViewRenderer,
  ViewResolutionModule,
} from 'nest-view-resolution';
import request from 'supertest';
import { addHandler, closeLater, onBothPlatforms, startApp } from '../support/app.js';
import { folder } from '../support/folder.js';

@Controller('books')
class BooksController {
  @Get() list() {}
  @Get(':id') detail(@Param() params) {
    return { ...params };
  }
  @Get([':id/page/:page', ':id/pages']) pages() {}
  @Get('range/:from-:to') range() {}
  @Post(':id/save') save() {
    return redirectTo(BooksController, 'detail', undefined, { flash: { notice: 'Saved' }, status: 303 });
  }
  @Get('/show/:id') show() {
    return 'notice';
  }
  notARoute() {}
}

@Controller()
class HomeController {
  @Get() index() {}
  @Get('login') login() {}
}

/** An application that renders any template by its name. */
const setup = (more = {}) => ({
  controllers: [BooksController, HomeController],
  routes: { '/render/:name': ({ params }) => new ModelAndView(params.name) },
  options: { helpers: true },
  ...more,
});

/** Starts an application with a template for each expression, and gives what each prints, or its error. */
async function print(start, expressions, more = {}, base = '') {
  const files = Object.fromEntries(expressions.map((text, index) => [`${index}.njk`, `{{ ${text} | safe }}`]));
  const { get, errors } = await start(setup({ files, ...more }));
  const printed = {};
  for (const [index, expression] of expressions.entries()) {
    const { status, text } = await get(`${base}/render/${index}`);
    printed[expression] = status === 200 ? text : `${errors.at(-1)?.code} ${errors.at(-1)?.message}`;
  }
  return printed;
}
const expectPrinted = async (start, cases, more = {}, base = '') =>
  expect(await print(start, Object.keys(cases), more, base)).toEqual(cases);
const failure = (code, text) => expect.stringMatching(new RegExp(`^${code} .*${text}`, 's'));

function moduleWith(name, controllerName, path) {
  const controller = { [controllerName]: class {} }[controllerName];
  addHandler(controller, 'list', () => ({}), [Get()]);
  Controller(path)(controller);
  const module = { [name]: class {} }[name];
  Module({ controllers: [controller] })(module);
  return { module, controller };
}

onBothPlatforms('route()', (start, platform) => {
  test('fills the first path that its variables can, and adds the query', () =>
    expectPrinted(start, {
      "route('HomeController.index')": '/',
      "route('BooksController.detail', { id: 'a/b ü?', title: 'unused' })": '/books/a%2Fb%20%C3%BC%3F',
      "route('BooksController.detail', { id: 0 })": '/books/0',
      "route('BooksController.list', null, { q: 'a&b', tag: [1, none, 2], no: none })": '/books?q=a%26b&tag=1&tag=2',
      "route('BooksController.detail', id=7, tab='reviews')": '/books/7?tab=reviews',
      "route('BooksController.detail', { id: 7 }, tab='reviews')": '/books/7?tab=reviews',
      "route('BooksController.list', query={ page: 2 })": '/books?page=2',
      "route('BooksController.list', query='words')": '/books?query=words',
      "route('BooksController.detail' | safe, { id: 'x' | safe }, { q: ['y' | safe] })": '/books/x?q=y',
      "route('BooksController.pages', { id: 1, page: 2 })": '/books/1/page/2',
      "route('BooksController.pages', { id: 1 })": '/books/1/pages',
      "route('BooksController.range', { from: 'a', to: 'b' })": '/books/range/a-b',
    }));

  test('names what is wrong with a name or a value', () =>
    expectPrinted(start, {
      "route('BooksController.detial')": failure('ROUTE_NOT_FOUND', 'Did you mean "BooksController.detail"'),
      "route('Books.detail')": failure('ROUTE_NOT_FOUND', 'Did you mean "BooksController.detail"'),
      "route('BooksController.notARoute')": failure('ROUTE_NOT_FOUND', 'BooksController has list, detail, pages'),
      "route('/books')": failure('ROUTE_NOT_FOUND', 'such as "BooksController.list"'),
      'route(nothing)': failure('INVALID_ARGUMENT', 'must be a string, not undefined'),
      "route('BooksController.detail', 7)": failure('INVALID_ARGUMENT', 'an object of named values, not 7'),
      "route('BooksController.detail')": failure('MISSING_URI_VARIABLE', '"id" in "/books/:id"'),
      "route('BooksController.detail', { id: '' })": failure('MISSING_URI_VARIABLE', 'not empty'),
      "route('BooksController.detail', { id: {} })": failure('MISSING_URI_VARIABLE', '"id" .* cannot be'),
      "route('BooksController.detail', { id: '..' })": failure('INVALID_ARGUMENT', 'another address'),
      "route('BooksController.range', { from: 'a', to: 'b-c' })": failure('INVALID_ARGUMENT', 'other values'),
      "route('BooksController.list', {}, { q: { a: 1 } })": failure('INVALID_ARGUMENT', 'parameter "q"'),
    }));

  test('understands the patterns of its platform', () => {
    const own = {
      express: {
        '{:lang/}docs{/:page}': { '{}': '/docs', "{ lang: 'de', page: 2 }": '/de/docs/2' },
        'files/*rest': { "{ rest: 'a b/c' }": '/files/a%20b/c', "{ rest: ['a/b', 1] }": '/files/a%2Fb/1' },
        'file/:name{.:type}': { "{ name: 'a', type: 'b' }": '/file/a.b', "{ name: 'a.b' }": /INVALID_ARG/ },
        '*all': { "{ all: '/evil.example' }": /INVALID_ARG/, "{ all: 'a/../b' }": /INVALID_ARG/ },
      },
      fastify: {
        'n/:id(^(\\d+))px': { '{ id: 7 }': '/n/7px' },
        'docs/:page?': { '{}': '/docs', '{ page: 2 }': '/docs/2' },
        'jobs/run::now': { '{}': '/jobs/run:now' },
      },
    }[platform];
    const patterns = { 'old/*': { "{ path: 'a/b' }": '/old/a/b', "{ '*': 'c' }": '/old/c' }, ...own };
    @Controller()
    class Patterns {}
    const cases = {};
    Object.entries(patterns).forEach(([pattern, results], index) => {
      addHandler(Patterns, `p${index}`, () => ({}), [Post(pattern)]);
      for (const [variables, result] of Object.entries(results)) {
        cases[`route('Patterns.p${index}', ${variables})`] =
          result instanceof RegExp ? expect.stringMatching(result) : result;
      }
    });
    return expectPrinted(start, cases, { controllers: [Patterns] });
  });

  test('tells controllers of one name apart by their module', async () => {
    const [shop, admin] = [moduleWith('Shop', 'Users', 'users'), moduleWith('Admin', 'Users', 'users')];
    const imports = [shop.module, admin.module, RouterModule.register([{ path: 'admin', module: admin.module }])];
    let views;
    const cases = {
      "route('Users.list')": failure('AMBIGUOUS_ROUTE', 'Write "Shop.Users.list" or "Admin.Users.list"'),
      "route('Admin.Users.list')": '/admin/users',
    };
    await expectPrinted(start, cases, { imports, before: (app) => (views = app.get(ViewRenderer)) });
    expect([shop, admin].map(({ controller }) => views.routeUrl(controller, 'list'))).toEqual([
      '/users',
      '/admin/users',
    ]);
  });

  test('keeps the variable of the global prefix, unless it is given', async () => {
    let views;
    const before = (app) => (views = app.setGlobalPrefix('t/:tenant', { exclude: ['login'] }).get(ViewRenderer));
    const cases = {
      "route('BooksController.list')": '/t/a%20b/books',
      "route('BooksController.list', tenant='other')": '/t/other/books',
      "route('HomeController.index')": '/t/a%20b',
      "route('HomeController.login')": '/login',
    };
    await expectPrinted(start, cases, { before }, '/t/a%20b');
    expect(views.routeUrl(BooksController, 'list', { tenant: 'x' })).toBe('/t/x/books');
    expect(() => views.routeUrl(BooksController, 'list')).toThrow('no value for "tenant" in "/t/:tenant/books"');
  });

  test('puts contextPath in place of the prefix', () =>
    expectPrinted(
      start,
      { "route('BooksController.list')": '/shop/api/books', "route('HomeController.login')": '/shop/login' },
      {
        options: { helpers: true, contextPath: '/shop/api' },
        before: (app) => app.setGlobalPrefix('api', { exclude: ['login'] }),
      },
      '/api',
    ));
});

test('route() and redirectTo have the path at which Express mounts the application', async () => {
  const { app } = await startApp('express', setup({ files: { 'a.njk': "{{ route('BooksController.list') }}" } }));
  const outer = express().use('/:site', app.getHttpAdapter().getInstance());
  expect((await request(outer).get('/shop/render/a')).text).toBe('/shop/books');
  expect((await request(outer).post('/shop/books/7/save')).headers.location).toBe('/shop/books/7');
});

onBothPlatforms('redirectTo and routeUrl', (start) => {
  test('redirectTo fills the route from the model or the request, and carries a query and a flash', async () => {
    const { visitor, get, codes } = await start({
      controllers: [BooksController],
      files: { 'notice.njk': '{{ notice }}' },
      routes: {
        '/model/:id': () => redirectTo(BooksController, 'show', { id: Promise.resolve('{x}'), q: 'a b' }, { flash }),
        '/pages/:page': () => redirectTo(BooksController, 'pages', { id: 1 }),
        '/nowhere': () => redirectTo(BooksController, 'notARoute'),
        '/unfilled': () => redirectTo(BooksController, 'detail'),
      },
      before: (app) => app.setGlobalPrefix('api'),
    });
    const flash = { notice: 'Saved' };
    const browser = visitor();
    const { status, location } = await browser.get('/api/model/1');
    expect([status, location]).toEqual([302, '/api/books/show/%7Bx%7D?q=a+b']);
    expect((await browser.get(location)).text).toBe('Saved');
    expect(await browser.post('/api/books/7/save')).toMatchObject({ status: 303, location: '/api/books/7' });
    expect((await get('/api/pages/3')).location).toBe('/api/books/1/pages');
    await get('/api/nowhere');
    await get('/api/unfilled');
    expect(codes()).toEqual(['ROUTE_NOT_FOUND', 'MISSING_URI_VARIABLE']);
  });

  test('a link made before main.ts has set the prefix does not fix the paths', async () => {
    @Controller({ path: 'scoped', scope: Scope.REQUEST })
    class Scoped {
      @Get() @Version('2') list() {}
    }
    const urls = [];
    await start({
      controllers: [Scoped],
      before(app) {
        const link = () => urls.push(app.get(ViewRenderer).routeUrl(Scoped, 'list'));
        link();
        app.setGlobalPrefix('api');
        link();
        app.enableVersioning({ type: VersioningType.URI });
        link();
      },
    });
    expect(urls).toEqual(['/scoped', '/api/scoped', '/api/v2/scoped']);
  });
});

test('redirectTo refuses a class that is not there yet, as in an import cycle', () => {
  expect(() => redirectTo(undefined, 'list')).toThrow(
    'a controller class and a method\'s name, not undefined and "list"',
  );
});

test('an application context without HTTP has every helper', async () => {
  const root = folder({
    'mail.njk':
      "{{ route('BooksController.detail', id=7) }} {{ url('/a') }} {{ t('hi') }} {{ locale }} {{ json([1]) }}",
  });
  @Module({
    imports: [
      ViewResolutionModule.forRoot({
        helpers: true,
        contextPath: '/shop',
        translate: (key, _, { locale }) => `${key}:${locale}`,
        resolvers: [new NunjucksViewResolver({ root })],
      }),
    ],
    controllers: [BooksController],
  })
  class Worker {}
  const views = closeLater(await NestFactory.createApplicationContext(Worker, { logger: false })).get(ViewRenderer);
  expect(await views.renderToString('mail', {}, { locale: 'de' })).toBe('/shop/books/7 /shop/a hi:de de [1]');
  expect(views.routeUrl(BooksController, 'list', {}, new URLSearchParams('a=1&a=2'))).toBe('/shop/books?a=1&a=2');
});
