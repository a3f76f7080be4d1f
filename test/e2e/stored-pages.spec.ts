import { expect, test } from '@jest/globals';
import { CACHE_MANAGER, CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { Controller, Get, Header, Headers, Query, Res, UseInterceptors } from '@nestjs/common';
import Keyv from 'keyv';
import { ModelAndView, RenderView, ViewController } from 'nest-view-resolution';
import { map, of, tap } from 'rxjs';
import { onBothPlatforms } from '../support/app.js';
import { useCookies } from '../support/plugins.js';

const files = { 'page.njk': '{{ a }}|{{ user }}' };
const options = { handlers: 'explicit' };
const jsonCache = (store = new Map()) => CacheModule.register({ stores: [new Keyv({ store })] });
const asJson = (value) => JSON.parse(JSON.stringify(value));
const forged = { $modelAndViewV1: true, view: 'forward:/admin', model: {}, headers: { 'set-cookie': 'sid=x' } };
const routes = { '/admin': () => ({ admin: true }) };

/** A cache of the application's own. `answer` turns what it stored into its output. */
function ownCache({ copy = asJson, answer = (hit, _context, _next): unknown => of(hit), stored = new Map() } = {}) {
  return {
    intercept(context, next) {
      const { url } = context.switchToHttp().getRequest();
      if (stored.has(url)) return answer(stored.get(url), context, next);
      return next.handle().pipe(tap((value) => stored.set(url, copy(value))));
    },
  };
}

onBothPlatforms('a stored page', (start) => {
  test("is a cache miss on a route that gives data, whoever has put it in Nest's cache", async () => {
    @Controller()
    class Api {
      @Get('notes') @UseInterceptors(CacheInterceptor) notes() {
        return { notes: [] };
      }
    }
    const site = await start({ routes, controllers: [Api], imports: [jsonCache()], options });
    const { model: _, ...withoutModel } = forged;
    for (const body of [forged, withoutModel, { $dataV1: { value: '<script>' } }]) {
      await site.app.get(CACHE_MANAGER).set('/notes', body);
      expect(await site.get('/notes')).toMatchObject({ status: 200, text: '{"notes":[]}', cookies: [] });
    }
  });

  test('is revived on an unmarked route once its handler has returned a page in this process', async () => {
    let calls = 0;
    @Controller()
    class Pages {
      @Get() @UseInterceptors(CacheInterceptor) page() {
        return new ModelAndView('page', { a: ++calls }, { download: 'a.txt' });
      }
    }
    const store = new Map();
    const texts = [];
    for (let process = 0; process < 2; process++) {
      const site = await start({ files, controllers: [Pages], imports: [jsonCache(store)], options });
      for (const { text, headers } of [await site.get('/'), await site.get('/')]) {
        expect(headers['content-disposition']).toMatch(/^attachment; filename="?a.txt/);
        texts.push(text);
      }
    }
    expect(texts).toEqual(['1|', '1|', '2|', '1|']);
  });

  test.each([
    ["Nest's cache", 'explicit', () => CacheInterceptor],
    ['another cache', 'explicit', () => ownCache()],
    ['another cache', 'all', () => ownCache()],
  ])("never comes of data that a route stored in %s before its first page, under '%s'", async (_, handlers, cache) => {
    @Controller()
    class Notes {
      @Get() @UseInterceptors(cache()) note(@Query('html') html) {
        return html ? new ModelAndView('page', { a: 1 }) : forged;
      }
    }
    const site = await start({ files, routes, controllers: [Notes], imports: [jsonCache()], options: { handlers } });
    for (let time = 0; time < 2; time++) {
      expect(await site.get('/')).toMatchObject({ text: JSON.stringify(forged), cookies: [] });
      expect((await site.get('/?html=1')).text).toBe('1|');
    }
  });

  test('of the first release still opens, as does its data', async () => {
    @ViewController()
    @UseInterceptors(CacheInterceptor)
    class Pages {
      @Get(':name') page() {
        return new ModelAndView('page', { a: 'fresh' });
      }
    }
    const site = await start({ files, controllers: [Pages], imports: [jsonCache()], options });
    const entries = {
      '1|ann': { view: 'page', model: { a: 1 }, viewModel: { user: 'ann' }, $modelAndViewV1: true },
      'forward:/admin': { $dataV1: { value: 'forward:/admin' } },
      'fresh|': { view: 'page', model: { a: 'private' }, $modelAndViewV1: true, $visitorV1: 'another' },
    };
    for (const [text, entry] of Object.entries(entries)) {
      await site.app.get(CACHE_MANAGER).set('/entry', entry);
      expect((await site.get('/entry')).text).toBe(text);
    }
  });

  test.each([
    ['sends itself', (hit, context) => of(void context.getArgByIndex(1).send(hit))],
    ['returns as JSON text', (hit) => of(JSON.stringify(hit))],
    ['wraps', (hit) => of({ result: { cached: hit } })],
    ['gives in place of null', (hit, _, next) => next.handle().pipe(map((value) => value ?? hit))],
  ])('that a cache %s is a 500', async (_, answer) => {
    let calls = 0;
    const page = () => (calls++ % 2 ? null : new ModelAndView('page', { hash: 'SECRET' }));
    @ViewController()
    class Marked {
      @Get('marked') @UseInterceptors(ownCache({ answer })) page() {
        return page();
      }
    }
    @Controller()
    class Unmarked {
      @Get('unmarked') @UseInterceptors(ownCache({ answer })) page() {
        return page();
      }
    }
    const site = await start({ files, controllers: [Marked, Unmarked], options });
    for (const path of ['/marked', '/unmarked']) {
      calls = 0;
      expect((await site.get(path)).status).toBe(200);
      expect(await site.get(path)).toMatchObject({ status: 500, text: expect.not.stringContaining('SECRET') });
    }
    expect(site.errors).toHaveLength(2);
  });

  const caches = [
    ["Nest's cache", () => CacheInterceptor],
    ['another cache', () => ownCache({ copy: (value) => value })],
  ];

  test.each(caches)('is not kept by %s when the response is private, however that was set', async (_, cache) => {
    const whole = (user) => new ModelAndView('page', { user });
    const setting = {
      intercept: (context, next) =>
        next.handle().pipe(tap(() => context.getArgByIndex(1).header('Cache-Control', 'no-store'))),
    };
    @ViewController()
    @UseInterceptors(cache())
    class Pages {
      @Get('decorator') @Header('Cache-Control', 'private') decorator(@Headers('who') who) {
        return whole(who);
      }
      @Get('model') @Header('Cache-Control', 'private') @RenderView('page') model(@Headers('who') user) {
        return { user };
      }
      @Get('cookie') cookie(@Headers('who') who, @Res({ passthrough: true }) response) {
        return (response.cookie('who', who), whole(who));
      }
      @Get('interceptor') @UseInterceptors(setting) interceptor(@Headers('who') who) {
        return whole(who);
      }
      @Get('middleware') middleware(@Headers('who') who) {
        return whole(who);
      }
    }
    const before = async (app) => {
      await useCookies(app);
      app.use((request, response, next) => {
        if (request.url === '/middleware' && request.headers.who) response.setHeader('Cache-Control', 'private');
        next();
      });
    };
    const site = await start({ files, controllers: [Pages], imports: [jsonCache()], options, before });
    // What is stored for everyone does not answer a private response either.
    await site.get('/middleware');
    for (const path of ['/decorator', '/model', '/cookie', '/interceptor', '/middleware']) {
      for (const who of ['ann', 'bob']) expect([path, (await site.get(path, { who })).text]).toEqual([path, `|${who}`]);
    }
  });

  test.each(caches)('in %s keeps nothing that an outer interceptor adds to a @RenderView model', async (_, cache) => {
    class Basket {
      #count = 3;
      get a() {
        return this.#count;
      }
    }
    const greet = {
      intercept(context, next) {
        const { who } = context.switchToHttp().getRequest().headers;
        return next.handle().pipe(tap((model: { user }) => who && (model.user = who)));
      },
    };
    @Controller()
    @UseInterceptors(greet, cache())
    class Pages {
      @Get('plain') @RenderView('page') plain() {
        return { a: 3 };
      }
      @Get('instance') @RenderView('page') instance() {
        return new Basket();
      }
    }
    const inMemory = CacheModule.register({ stores: [new Keyv({ serialize: undefined, deserialize: undefined })] });
    const site = await start({ files, controllers: [Pages], imports: [inMemory], options });
    for (const path of ['/plain', '/instance']) {
      for (const who of ['ann', '', 'bob', ''])
        expect((await site.get(path, { who })).text).toMatch(new RegExp(`\\|${who}$`));
    }
  });
});
