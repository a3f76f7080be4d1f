import { AsyncLocalStorage } from 'node:async_hooks';
import { gunzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import { Controller, Get, Header, HttpCode, Post, Res } from '@nestjs/common';
import { ExternalContextCreator, REQUEST } from '@nestjs/core';
import { ModelAndView, RenderView, ResponseBody, ViewController, ViewModel } from 'nest-view-resolution';
import nunjucks from 'nunjucks';
import { EMPTY, of } from 'rxjs';
import { onBothPlatforms, pause } from '../support/app.js';
import { folder } from '../support/folder.js';
import { useCompression, useEtags } from '../support/plugins.js';

const files = {
  'page.njk': 'page {{ x }}',
  'other.njk': 'other {{ x }}',
  'index.njk': 'home',
  'derived.njk': 'derived {{ x }}',
};
const HTML = 'text/html; charset=utf-8';

onBothPlatforms('handler results', (start, platform) => {
  test.each([
    ['a name', () => 'page', 'page '],
    ['a ModelAndView', () => new ModelAndView('page', { x: '<&>' }), 'page &lt;&amp;&gt;'],
    ['a ModelAndView without a view', () => new ModelAndView(), 'home'],
    ['a View', () => ({ render: (_, exchange) => exchange.send('own') }), 'own'],
    ['a Promise', async () => 'page', 'page '],
    ['the last value of an Observable', () => of('page', 'other'), 'other '],
  ])('%s is a page with status 200, also for POST', async (_, handler, text) => {
    const site = await start({ files, routes: { '/': handler } });
    expect(await site.get('/')).toMatchObject({ status: 200, type: HTML, text });
    expect(await site.post('/')).toMatchObject({ status: 200, type: HTML, text });
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test('@RenderView takes a model or nothing, and yields to a view', async () => {
    @Controller()
    class Pages {
      @Get('model') @RenderView('page') model() {
        return { x: 1 };
      }
      @Get('nothing') @RenderView('page') nothing(@ViewModel() model) {
        model.x = 2;
      }
      @Get('empty') @RenderView('page') empty() {
        return EMPTY;
      }
      @Get('name') @RenderView('page') name() {
        return 'other';
      }
      @Get('unnamed') @RenderView('page') unnamed() {
        return new ModelAndView(undefined, { x: 3 });
      }
      @Get('derived') @RenderView() derived() {
        return { x: 4 };
      }
      @Get('file') @RenderView('page') file() {
        return new nest.StreamableFile(Buffer.from('bytes'));
      }
    }
    const site = await start({ files, controllers: [Pages] });
    const paths = ['model', 'nothing', 'empty', 'name', 'unnamed', 'derived', 'file'];
    const texts = await Promise.all(paths.map(async (path) => (await site.get(`/${path}`)).text));
    expect(texts).toEqual(['page 1', 'page 2', 'page ', 'other ', 'page 3', 'derived 4', 'bytes']);
  });

  test.each([
    ['a redirect', '/redirect:/x'],
    ['an escaped redirect to another host', '/redirect%3A//example.org'],
    ['a forward', '/forward:/secret'],
  ])('a path that would derive %s as its view name is a 400', async (_, path) => {
    const site = await start({
      files,
      routes: { [platform === 'express' ? '/*all' : '/*']: () => new ModelAndView() },
    });
    expect(await site.get(path)).toMatchObject({ status: 400, location: undefined });
  });

  test('@HttpCode, a passthrough @Res and status override 200', async () => {
    @Controller()
    class Pages {
      @Post('code') @HttpCode(201) code() {
        return 'page';
      }
      @Post('res/:status') res(@Res({ passthrough: true }) response, @nest.Param('status') status) {
        if (status !== 'none') response.status(Number(status));
        return 'page';
      }
      @Post('own') @HttpCode(202) own() {
        return new ModelAndView('page', {}, { status: 422, headers: { 'X-Why': 'form' } });
      }
      @Post('form') @HttpCode(422) form() {
        return 'redirect:/done';
      }
    }
    const site = await start({ files, controllers: [Pages] });
    const paths = ['code', 'res/201', 'res/404', 'res/none', 'own', 'form'];
    const answers = await Promise.all(paths.map((path) => site.post(`/${path}`)));
    expect(answers.map(({ status }) => status)).toEqual([201, 201, 404, 200, 422, 302]);
    expect(answers[4].headers['x-why']).toBe('form');
  });

  test('other routes answer exactly as they do without the module', async () => {
    @Controller()
    class Api {
      @Post('json') json() {
        return { view: 'page', model: {} };
      }
      @Post('list') list() {
        return [1];
      }
      @Post('number') number() {
        return 7;
      }
      @Post('nothing') nothing() {}
      @Post('text') @ResponseBody() text() {
        return 'page';
      }
      @Post('metrics') @Header('Content-Type', 'text/plain; version=0.0.4') metrics() {
        return 'up 1';
      }
      @Post('typed') typed(@Res({ passthrough: true }) response) {
        response.header('Content-Type', 'text/csv');
        return 'a,b';
      }
      @Post('own') own(@Res() response) {
        response.send('mine');
        return 'page';
      }
      @Post('moved') @nest.Redirect('/there') moved() {
        return 'page';
      }
      @Post('fails') fails() {
        throw new nest.ConflictException();
      }
      @nest.Sse('events') events() {
        return of('page');
      }
    }
    @ResponseBody()
    @Controller()
    class Text {
      @Post('class') text() {
        return 'page';
      }
    }
    const answersOf = async (site) => {
      const paths = 'json list number nothing text metrics typed own moved fails class'.split(' ');
      const answers = await Promise.all([...paths.map((path) => site.post(`/${path}`)), site.get('/events')]);
      return answers.map(({ status, text, headers: { date, ...headers } }) => ({ status, text, headers }));
    };
    const without = await answersOf(await start({ module: [], controllers: [Api, Text] }));
    expect(await answersOf(await start({ files, controllers: [Api, Text] }))).toEqual(without);
  });

  test('a status set through @Res counts for a GET, and an HTML type leaves a string a view name', async () => {
    @Controller()
    class Pages {
      @Get(':type') page(@Res({ passthrough: true }) response, @nest.Param('type') type) {
        response.status(404).header('Content-Type', `text/${type}; charset=utf-8`);
        return 'page';
      }
    }
    const site = await start({ files, controllers: [Pages] });
    expect(await site.get('/html')).toMatchObject({ status: 404, text: 'page ' });
    expect(await site.get('/html-sandboxed')).toMatchObject({ status: 404, text: 'page' });
  });

  test('a handler that is called for another context than HTTP keeps its result', async () => {
    @ViewController()
    class Hybrid {
      @Get() page() {
        return 'page';
      }
    }
    const { app } = await start({ files, controllers: [Hybrid] });
    const instance = app.get(Hybrid);
    const creator = app.get(ExternalContextCreator);
    const handle = creator.create(
      instance,
      instance.page,
      'page',
      undefined,
      undefined,
      undefined,
      undefined,
      undefined,
      'rpc',
    );
    expect(await handle({}, {})).toBe('page');
  });

  test("Nest's @Render keeps working beside the module", async () => {
    @Controller()
    class Old {
      @Get() @nest.Render('page.njk') page() {
        return { x: 'old' };
      }
    }
    const root = folder(files);
    const before = (app) =>
      platform === 'express'
        ? nunjucks.configure(root, { express: app.getHttpAdapter().getInstance() })
        : app.setViewEngine({ engine: { nunjucks }, templates: root });
    expect((await (await start({ root, controllers: [Old], before })).get('/')).text).toBe('page old');
  });

  test("under handlers: 'marked' only marked handlers return views, and others get no interceptor", async () => {
    @ViewController({ path: 'site' })
    class Site {
      @Get() page() {
        return 'page';
      }
      @Get('text') @ResponseBody() text() {
        return 'page';
      }
    }
    @Controller()
    class Api {
      @Get('api') text() {
        return 'page';
      }
      @Get('one') @RenderView('other') one() {
        return { x: 1 };
      }
    }
    const site = await start({ files, controllers: [Site, Api], options: { handlers: 'marked' } });
    const texts = await Promise.all(
      ['/site', '/site/text', '/api', '/one'].map(async (path) => (await site.get(path)).text),
    );
    expect(texts).toEqual(['page ', 'page', 'page', 'other 1']);
    expect(site.app.config.getGlobalInterceptors()).toEqual([]);
    expect([Api, Api.prototype.text].map((target) => Reflect.getMetadata('__interceptors__', target))).toEqual([
      undefined,
      undefined,
    ]);
  });

  test.each([
    ['text', 'hello'],
    ['long text', 'hello'.repeat(2000)],
    ['bytes', new Uint8Array([104, 101, 108, 108, 111])],
  ])('HEAD, ETag, 304, @Header and compression work for a view that sends %s', async (_, body) => {
    @Controller()
    class Pages {
      @Get() @Header('Cache-Control', 'max-age=5') page() {
        return { contentType: HTML, render: (_model, exchange) => exchange.send(body) };
      }
    }
    const site = await start({
      controllers: [Pages],
      before: async (app) => {
        await useEtags(app);
        await useCompression(app);
      },
    });
    const expected = Buffer.from(body).toString();
    const { headers, text } = await site.get('/');
    expect([text, headers['cache-control']]).toEqual([expected, 'max-age=5']);
    expect(await site.send('/', { method: 'HEAD' })).toMatchObject({
      text: '',
      headers: { 'content-length': String(expected.length), etag: headers.etag },
    });
    expect((await site.get('/', { 'if-none-match': headers.etag })).status).toBe(304);
    expect(gunzipSync((await site.get('/', { 'accept-encoding': 'gzip' })).bytes).toString()).toBe(expected);
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test("a marked handler's Content-Type is the page's, with its charset", async () => {
    @ViewController()
    class Pages {
      @Get(':charset') page(@Res({ passthrough: true }) response, @nest.Param('charset') type) {
        response.header('Content-Type', `text/${type}; charset=iso-8859-1`);
        return new ModelAndView('page', { x: 'é€' });
      }
    }
    const site = await start({ files, controllers: [Pages] });
    expect((await site.get('/html')).bytes.toString('latin1')).toBe('page é&#8364;');
    expect((await site.get('/plain')).status).toBe(500);
    expect(site.codes()).toEqual(['UNENCODABLE_TEXT']);
  });

  test.each(['all', 'marked'])(
    "parallel requests and two applications keep their own data, under handlers: '%s'",
    async (handlers) => {
      const storage = new AsyncLocalStorage();
      @ViewController({ scope: nest.Scope.REQUEST })
      class Pages {
        constructor(@nest.Inject(REQUEST) private request) {}
        @Get(':id') async page(@ViewModel() model) {
          model.own = this.request.params.id;
          await pause(model.own % 5);
          return 'page';
        }
      }
      const filters = { late: async (value) => (await pause(value % 3), `${value} ${storage.getStore()}`) };
      const startNamed = (name) =>
        start({
          files: { 'page.njk': `${name} {{ own | late }} {{ shared }}` },
          controllers: [Pages],
          resolver: { filters },
          options: { handlers, sharedModel: async () => ({ shared: storage.getStore() }) },
          before: (app) => app.use((request, _, next) => storage.run(request.url, next)),
        });
      const sites = [await startNamed('a'), await startNamed('b')];
      const ids = [...Array(40).keys()];
      const texts = await Promise.all(ids.map(async (id) => (await sites[id % 2].get(`/${id}`)).text));
      expect(texts).toEqual(ids.map((id) => `${'ab'[id % 2]} ${id} /${id} /${id}`));
    },
  );
});
