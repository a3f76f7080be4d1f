import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { Controller, Get, Inject, Injectable, Module, NotFoundException, Scope } from '@nestjs/common';
import { ExternalContextCreator, NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import * as views from 'nest-view-resolution';
import { NunjucksViewResolver, RenderView, ViewRenderer, ViewResolutionModule } from 'nest-view-resolution';
import request from 'supertest';
import { closeLater, controllerOf, onBothPlatforms, startApp } from '../support/app.js';
import { folder } from '../support/folder.js';

const textView = (text) => ({ render: (_, exchange) => exchange.send(text) });

@Module({ providers: [{ provide: 'GREETING', useValue: 'hello' }], exports: ['GREETING'] })
class GreetingModule {}

onBothPlatforms('the module', (start, platform) => {
  test.each(['forRoot', 'useFactory', 'useClass', 'useExisting'])(
    '%s chains instances, classes, factories and providers',
    async (how) => {
      const asked = [];
      const resolver = (name, order = undefined) => ({
        resolveViewName: () => (asked.push(name), null),
        ...(order && { getOrder: () => order }),
      });
      @Injectable()
      class Listed {
        constructor(@Inject('GREETING') private greeting) {}
        resolveViewName() {
          asked.push(`class ${this.greeting}`);
          return null;
        }
      }
      @Injectable()
      class Discovered {
        async resolveViewName() {
          return textView('found');
        }
      }
      @Injectable({ scope: Scope.REQUEST })
      class Scoped extends Discovered {}
      const instance = resolver('instance');
      const factory = { useFactory: async (greeting) => resolver(`factory ${greeting}`, 5), inject: ['GREETING'] };
      const options = { resolvers: [instance, Listed, factory, resolver('first', -1)] };
      class Options {
        createViewResolutionOptions() {
          return options;
        }
      }
      @Module({ providers: [Options], exports: [Options] })
      class OptionsModule {}
      const imports = [GreetingModule, OptionsModule];
      const module =
        how === 'forRoot'
          ? ViewResolutionModule.forRoot({ ...options, imports })
          : ViewResolutionModule.forRootAsync({ imports, [how]: how === 'useFactory' ? async () => options : Options });
      const site = await start({
        module: [module, GreetingModule],
        providers: [
          Scoped,
          Listed,
          { provide: 'AGAIN', useValue: instance },
          Discovered,
          { provide: 'ALIAS', useExisting: Discovered },
        ],
        routes: { '/': () => 'page' },
      });
      expect((await site.get('/')).text).toBe('found');
      expect(asked).toEqual(['first', 'factory hello', 'instance', 'class hello']);
      expect(site.warnings).toEqual([
        expect.stringContaining('"scoped" has resolveViewName but is no singleton'),
        expect.stringContaining('"handlers" is left out'),
      ]);
    },
  );

  test('resolvers and their views get the three hooks, once and in order', async () => {
    const calls = [];
    const withHooks = (Base, label) =>
      class extends Base {
        setBeanName(name) {
          calls.push(`${label} name ${name}`);
        }
        setApplicationContext(context) {
          calls.push(`${label} context ${context.get('GREETING')}`);
          super.setApplicationContext(context);
        }
        async afterPropertiesSet() {
          await null;
          calls.push(`${label} ready`);
        }
        renderMergedOutputModel(_, exchange) {
          exchange.send(this.url);
        }
      };
    const Resolver = withHooks(views.UrlBasedViewResolver, 'resolver');
    const useValue = new Resolver({
      viewClass: withHooks(views.AbstractUrlBasedView, 'view'),
      prefix: '<',
      suffix: '>',
    });
    const site = await start({
      imports: [GreetingModule],
      providers: [{ provide: 'mine', useValue }],
      options: { resolvers: [] },
      routes: { '/': () => 'page' },
    });
    const pages = await Promise.all([site.get('/'), site.get('/'), site.get('/')]);
    expect(pages.map(({ text }) => text)).toEqual(['<page>', '<page>', '<page>']);
    expect(calls).toEqual([
      'resolver name mine',
      'resolver context hello',
      'resolver ready',
      'view name page',
      'view context hello',
      'view ready',
    ]);
  });

  test('a theme shadows the base and extends its layout; its syntax error does not fall through', async () => {
    const site = await start({
      files: {
        'layout.njk': '<{% block body %}{% endblock %}>',
        'home.njk': 'base',
        'cart.njk': 'base cart',
        'broken.njk': 'base',
        'winter/home.njk': '{% extends "layout.njk" %}{% block body %}snow{% endblock %}',
        'winter/broken.njk': '\n{% if %}',
      },
      options: (root) => ({
        resolvers: [
          new NunjucksViewResolver({ root, order: 1 }),
          new NunjucksViewResolver({ root, prefix: 'winter/', order: 0 }),
        ],
      }),
      routes: { '/:name': ({ params }) => params.name },
    });
    expect([
      (await site.get('/home')).text,
      (await site.get('/cart')).text,
      (await site.get('/broken')).status,
    ]).toEqual(['<snow>', 'base cart', 500]);
    expect(site.errors[0].message).toContain(`${join(site.root, 'winter/broken.njk')}, line 2`);
  });

  test('a testing module renders pages and forwards without listening', async () => {
    const root = folder({ 'page.njk': 'default' });
    const routes = { '/': () => 'forward:/page', '/page': () => 'page' };
    const module = await Test.createTestingModule({
      imports: [ViewResolutionModule.forRoot({ resolvers: [new NunjucksViewResolver({ root })] })],
      controllers: [controllerOf(routes)],
    }).compile();

    const app = closeLater(
      module.createNestApplication(platform === 'express' ? new ExpressAdapter() : new FastifyAdapter()),
    );
    await app.init();
    await app.getHttpAdapter().getInstance().ready?.();
    expect(await request(app.getHttpServer()).post('/').send({ a: 1 })).toMatchObject({ status: 200, text: 'default' });
  });

  test.each([
    [
      'a misspelt option',
      () => ({ sharedModle: () => ({}) }),
      'has no option "sharedModle". Did you mean "sharedModel"?',
    ],
    [
      'an unknown mode of handlers',
      () => ({ handlers: 'some' }),
      `"handlers" of ViewResolutionModule must be 'explicit', 'marked' or 'all', not "some"`,
    ],
    ['an object that is no resolver', () => ({ resolvers: [{}] }), '"resolvers"'],
    ['a class that is no resolver', () => ({ resolvers: [class Nothing {}] }), 'Nothing in "resolvers" gave'],
    ['a flash that lives for no time', () => ({ flash: { ttlSeconds: 0 } }), '"ttlSeconds"'],
    ['an empty list of secrets', () => ({ flash: { secret: [] } }), '"secret"'],
    ['a context path without its slash', () => ({ contextPath: 'shop' }), '"contextPath"'],
    ['a malformed locale', () => ({ defaultLocale: 'not a locale' }), '"defaultLocale"'],
    ['a URL as an allowed host', () => ({ allowedRedirectHosts: ['https://example.org'] }), '"allowedRedirectHosts"'],
    ['a bare function as an engine', () => ({ engines: { ejs: () => '' } }), 'such as expressEngine(fn)'],
    ['a missing webRoot', () => ({ webRoot: 'absent' }), join(process.cwd(), 'absent')],
    [
      'a missing root',
      () => ({ resolvers: [new NunjucksViewResolver({ root: 'absent' })] }),
      /\/absent, which is not a folder.*"assets" in nest-cli.json/,
    ],
    [
      'a missing search path',
      () => ({ resolvers: [new NunjucksViewResolver({ searchPaths: ['absent'] })] }),
      '"searchPaths"',
    ],
    ['a negative cache limit', () => ({ resolvers: [new NunjucksViewResolver({ cacheLimit: -1 })] }), '"cacheLimit"'],
    [
      'a prefix that leaves the root',
      () => ({ resolvers: [new NunjucksViewResolver({ prefix: '../' })] }),
      'must stay below "root"',
    ],
    ['an unknown encoding', () => ({ resolvers: [new NunjucksViewResolver({ encoding: 'klingon' })] }), '"encoding"'],
    [
      'a content type that is no media type',
      () => ({ resolvers: [new NunjucksViewResolver({ contentType: 'html' })] }),
      '"contentType"',
    ],
    [
      'an exposed name with no provider',
      () => ({ resolvers: [new NunjucksViewResolver({ exposedContextBeanNames: ['nobody'] })] }),
      'no singleton provider',
    ],
    [
      'a template resolver without an engine',
      () => ({ resolvers: [new views.TemplateViewResolver({})] }),
      'needs the option "engine"',
    ],
    [
      'a URL-based resolver without a view class',
      () => ({ resolvers: [new views.UrlBasedViewResolver()] }),
      '"viewClass"',
    ],
    [
      'a view class of the wrong kind',
      () => ({ resolvers: [new views.InternalResourceViewResolver({ viewClass: views.RedirectView })] }),
      'extends InternalResourceView',
    ],
    [
      'a chainable resolver without webRoot',
      () => ({ resolvers: [new views.ChainableUrlBasedViewResolver()] }),
      '"webRoot"',
    ],
  ])('start-up refuses %s', async (_, options, message) => {
    await expect(start({ options })).rejects.toThrow(message);
  });

  test('forRootAsync wants handlers beside the factory', async () => {
    const module = [ViewResolutionModule.forRootAsync({ useFactory: () => ({ handlers: 'marked' }) })];
    await expect(start({ module })).rejects.toThrow('beside the factory');
    expect(() => ViewResolutionModule.forRootAsync({})).toThrow('exactly one');
  });

  test('start-up refuses a @RenderView name only if no resolver can ever find it', async () => {
    @Controller()
    class Pages {
      @Get() @RenderView('lst') list() {}
    }
    const setup = { files: { 'list.njk': '' }, controllers: [Pages] };
    await expect(start(setup)).rejects.toThrow(
      'No view named "lst" (in @RenderView on Pages.list). Did you mean "list"?',
    );
    await start({ ...setup, resolver: { prefix: () => '' } });
    await start({ ...setup, files: { 'lst_de.njk': '' }, resolver: { localized: true } });
    await start({ ...setup, providers: [{ provide: 'OWN', useValue: { resolveViewName: () => null } }] });
    await start({
      ...setup,
      options: (root) => ({ resolvers: [new (class extends NunjucksViewResolver {})({ root })] }),
    });
  });
});

test('handlers of other contexts, such as GraphQL resolvers, keep their results and errors', async () => {
  const resolver = {
    name: () => 'page',
    fails() {
      throw new NotFoundException();
    },
  };
  const { app } = await startApp('express', {
    files: { 'page.njk': '', 'error.njk': '' },
    options: { errorViews: true },
  });
  const call = (name) =>
    app
      .get(ExternalContextCreator)
      .create(
        resolver,
        resolver[name],
        name,
        undefined,
        undefined,
        undefined,
        undefined,
        undefined,
        'graphql',
      )({}, {});
  expect(await call('name')).toBe('page');
  await expect(call('fails')).rejects.toBeInstanceOf(NotFoundException);
});

test('renderToString works in an application without HTTP', async () => {
  const root = folder({ 'mail.njk': 'Hello {{ name }}{{ shared }}', 'mail_de.njk': 'Hallo {{ name }}' });
  const resolvers = [new views.ContentNegotiatingViewResolver(), new NunjucksViewResolver({ root, localized: true })];
  const module = ViewResolutionModule.forRoot({ resolvers, sharedModel: () => ({ shared: '!' }) });
  const renderer = closeLater(await NestFactory.createApplicationContext(module, { logger: false })).get(ViewRenderer);
  expect(await renderer.renderToString('mail', { name: Promise.resolve('Ann') })).toBe('Hello Ann');
  expect(await renderer.renderToString('mail', { name: 'Ann' }, { locale: 'de-AT' })).toBe('Hallo Ann');
  await expect(renderer.renderToString('male')).rejects.toBeInstanceOf(views.ViewNotFoundError);
  await expect(renderer.renderToString('redirect:/')).rejects.toMatchObject({ code: 'REQUEST_REQUIRED' });
  await expect(renderer.renderToString('forward:/')).rejects.toMatchObject({ code: 'REQUEST_REQUIRED' });
});
