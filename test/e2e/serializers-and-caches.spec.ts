import { describe, expect, jest, test } from '@jest/globals';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import * as nest from '@nestjs/common';
import { ClassSerializerInterceptor, Controller, Get, Post, SerializeOptions, UseInterceptors } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Exclude, Expose } from 'class-transformer';
import Keyv from 'keyv';
import { ModelAndView, RenderView, RequestAttribute, ViewController, ViewModel } from 'nest-view-resolution';
import { catchError, map, of, tap } from 'rxjs';
import { z } from 'zod';
import { onBothPlatforms } from '../support/app.js';

class User {
  @Expose() name = 'ann';
  @Exclude() password = 'SECRET';
  email = '+email';
}
const files = {
  'page.njk': '{{ user.name }}{{ user.password }}{{ user.email }}{{ extra }}|{{ notice }}',
  'layout.njk': '[{{ body }}]',
};
const using = (operator) => ({ intercept: (_, next) => next.handle().pipe(operator) });
const jsonCache = (store = new Map()) => CacheModule.register({ stores: [new Keyv({ store })] });
function ownCache() {
  const stored = new Map();
  return {
    intercept(context, next) {
      const { url } = context.switchToHttp().getRequest();
      return stored.has(url) ? of(stored.get(url)) : next.handle().pipe(tap((value) => stored.set(url, value)));
    },
  };
}

onBothPlatforms('serializers and caches', (start) => {
  class PageDto {
    @Expose() user;
  }
  test.each([
    [
      'a schema',
      nest.StandardSchemaSerializerInterceptor,
      { schema: z.object({ user: z.object({ name: z.string() }) }) },
      'ann',
    ],
    ['a class for the model', ClassSerializerInterceptor, { type: PageDto, excludeExtraneousValues: true }, 'ann'],
    ["strategy: 'excludeAll'", ClassSerializerInterceptor, { strategy: 'excludeAll' }, 'ann+extra'],
  ])('%s applies to the model of every page, and a redirect is left alone', async (_, serializer, options, shown) => {
    const model = () => ({ user: new User(), extra: '+extra' });
    @ViewController()
    @UseInterceptors(serializer)
    @SerializeOptions(options)
    class Pages {
      @Get('whole') whole() {
        return new ModelAndView('page', model());
      }
      @Get('own') own(@ViewModel() own) {
        Object.assign(own, model());
        return 'page';
      }
      @Get('split') @RenderView('page') split(@ViewModel() own) {
        own.extra = '+extra';
        return { user: new User() };
      }
      @Post() save() {
        return new ModelAndView('redirect:/own', { tab: 1 }, { flash: { notice: 'Saved' } });
      }
    }
    const browser = (await start({ files, controllers: [Pages] })).visitor();
    expect((await browser.post('/')).location).toBe('/own?tab=1');
    const texts = [];
    for (const path of ['/own?tab=1', '/own', '/whole', '/split']) texts.push((await browser.get(path)).text);
    expect(texts).toEqual([`${shown}|Saved`, `${shown}|`, `${shown}|`, `${shown}|`]);
  });

  test('an interceptor that redacts through JSON applies to a page with a cookie, of any scope or make', async () => {
    const redact = map((value) =>
      JSON.parse(JSON.stringify(value, (key, each) => (key === 'password' ? undefined : each))),
    );
    @nest.Injectable({ scope: nest.Scope.REQUEST })
    class Scoped {
      intercept = (_, next) => next.handle().pipe(redact);
    }
    @nest.Injectable({ scope: nest.Scope.TRANSIENT })
    class Transient extends Scoped {}
    const page = () => new ModelAndView('page', { user: new User() }, { headers: { 'Set-Cookie': 'a=1' } });
    @Controller()
    class Pages {
      @Get('frozen') @UseInterceptors(Object.freeze(using(redact))) frozen() {
        return page();
      }
      @Get('transient') @UseInterceptors(Transient) transient() {
        return page();
      }
    }
    const own = await start({ files, controllers: [Pages] });
    const global = await start({
      files,
      routes: { '/': page },
      providers: [{ provide: APP_INTERCEPTOR, useClass: Scoped }],
    });
    for (const answer of [await own.get('/frozen'), await own.get('/transient'), await global.get('/')]) {
      expect(answer).toMatchObject({ text: 'ann+email|', cookies: ['a=1'] });
    }
  });

  test('an interceptor can make a page asynchronously, or build one anew and keep its flash', async () => {
    const rebuild = map(({ view, model }: ModelAndView) => new ModelAndView(view, { ...model, added: 1 }));
    @Controller()
    class Pages {
      @Get() @UseInterceptors(using(map(async (model: object) => new ModelAndView('page', model)))) page() {
        return { extra: 'late' };
      }
      @Post() @UseInterceptors(using(rebuild)) save() {
        return new ModelAndView('redirect:/', {}, { flash: { notice: 'Saved' } });
      }
    }
    const browser = (await start({ files, controllers: [Pages], options: { handlers: 'explicit' } })).visitor();
    expect((await browser.post('/')).location).toBe('/?added=1');
    expect((await browser.get('/?added=1')).text).toBe('late|Saved');
  });

  test('what an interceptor makes of a page and is no page is ignored, with one warning', async () => {
    const before = (app) => app.useGlobalInterceptors(using(map(({ model }: ModelAndView) => ({ ok: model }))));
    const site = await start({ files, routes: { '/': () => new ModelAndView('page', { extra: 1 }) }, before });
    expect([(await site.get('/')).text, (await site.get('/')).text]).toEqual(['1|', '1|']);
    expect(site.warnings).toEqual([
      expect.stringContaining('turned the page of Routes./ into something that is no page'),
    ]);
  });

  describe.each([
    ["Nest's cache", () => CacheInterceptor],
    ["the application's own cache", ownCache],
  ])('%s', (_, cache) => {
    test('gives back as text what an inner interceptor made of data', async () => {
      @Controller()
      class Api {
        @Get() @UseInterceptors(cache(), using(map(({ note }) => note))) note() {
          return { note: 'forward:/admin' };
        }
      }
      const site = await start({ controllers: [Api], imports: [jsonCache()] });
      for (let time = 0; time < 2; time++)
        expect(await site.get('/')).toMatchObject({ status: 200, text: 'forward:/admin' });
    });

    test("never serves what a forward's target made of its sender's flash", async () => {
      @ViewController()
      class Pages {
        @Post() save() {
          return new ModelAndView('redirect:/', {}, { flash: { notice: 'private' } });
        }
        @Get() sender() {
          return 'forward:/target';
        }
        @Get('target') @UseInterceptors(cache()) @RenderView('page') target(@RequestAttribute('notice') extra) {
          return { extra };
        }
      }
      const site = await start({ files, controllers: [Pages], imports: [jsonCache()] });
      const browser = site.visitor();
      await browser.post('/');
      expect([(await browser.get('/')).text, (await site.get('/target')).text]).toEqual(['private|private', '|']);
    });

    test('keeps nothing that an outer interceptor adds for a visitor, nor a page that says private', async () => {
      const greet = {
        intercept: (context, next) =>
          next.handle().pipe(tap(({ model }) => (model.extra ??= context.switchToHttp().getRequest().headers.who))),
      };
      @Controller()
      class Pages {
        @Get('outer') @UseInterceptors(greet, cache()) outer() {
          return new ModelAndView('page');
        }
        @Get('private') @UseInterceptors(cache()) own(@nest.Headers('who') extra) {
          return new ModelAndView('page', { extra }, { headers: { 'Cache-Control': 'private' } });
        }
      }
      const site = await start({ files, controllers: [Pages], imports: [CacheModule.register()] });
      for (const who of ['ann', 'bob']) {
        for (const path of ['/outer', '/private']) expect((await site.get(path, { who })).text).toBe(`${who}|`);
      }
    });
  });

  test.each([
    ['a serializer', () => [ClassSerializerInterceptor]],
    ["Nest's cache", () => [CacheInterceptor, ClassSerializerInterceptor]],
    ['another cache', () => [ownCache(), ClassSerializerInterceptor]],
    [
      'an interceptor that redacts',
      () => [using(map((model: object) => ({ ...model, user: { name: 'ann', email: '+email' } })))],
    ],
  ])("the library's own keys in a model from a visitor mean nothing to %s", async (_, interceptors) => {
    @Controller()
    class Pages {
      @Get() @RenderView('page') @UseInterceptors(...interceptors()) page(@nest.Query('json') json) {
        return { ...JSON.parse(json), user: new User() };
      }
    }
    const site = await start({ files, controllers: [Pages], imports: [jsonCache()] });
    const forged = [{ $visitorV1: 'x' }, { $dataV1: { value: '<b>' } }, { $modelAndViewV1: true, view: 'redirect:/' }];
    for (const keys of [...forged, ...forged]) {
      expect((await site.get(`/?json=${encodeURIComponent(JSON.stringify(keys))}`)).text).toBe('ann+email|');
    }
    expect(site.warnings).toEqual([]);
  });

  test('a serializer that leaves nothing is obeyed, and a subclass is always given an object', async () => {
    @nest.Injectable()
    class Reading extends ClassSerializerInterceptor {
      serialize(result, options) {
        return super.serialize(result.items ?? result, options);
      }
    }
    @Controller()
    @UseInterceptors(Reading)
    class Pages {
      @Get() @SerializeOptions({ excludePrefixes: ['ex'] }) page() {
        return new ModelAndView('page', { extra: 'SECRET' });
      }
      @Post() save() {
        return new ModelAndView('redirect:/', { tab: 1 });
      }
    }
    const site = await start({ files, controllers: [Pages] });
    expect([(await site.get('/')).text, (await site.post('/')).location]).toEqual(['|', '/?tab=1']);
  });

  test('a cookie that an inner interceptor adds keeps the page from the cache', async () => {
    let visitors = 0;
    const cookie = using(map((page: object) => ({ ...page, headers: { 'Set-Cookie': `id=${++visitors}` } })));
    @Controller()
    class Pages {
      @Get() @UseInterceptors(CacheInterceptor, cookie) page() {
        return new ModelAndView('page');
      }
    }
    const site = await start({ files, controllers: [Pages], imports: [jsonCache()] });
    expect([(await site.get('/')).cookies, (await site.get('/')).cookies]).toEqual([['id=1'], ['id=2']]);
  });

  test("a POST whose private answer is replayed does not run twice, nor give the first visitor's flash", async () => {
    let charges = 0;
    @Controller()
    class Payments {
      @Post() @UseInterceptors(ownCache()) pay() {
        return new ModelAndView('redirect:/', {}, { flash: { charge: ++charges } });
      }
    }
    const site = await start({ controllers: [Payments] });
    expect((await site.post('/')).status).toBe(302);
    expect(await site.post('/')).toMatchObject({ status: 500, cookies: [] });
    expect([charges, site.codes()]).toEqual([1, ['INVALID_RESULT']]);
  });

  test('a route that has made text can still be rescued with a view name', async () => {
    @Controller()
    class Api {
      @Get() @UseInterceptors(using(catchError(() => of('redirect:/login'))), using(map(String))) csv(
        @nest.Query('ok') ok,
      ) {
        if (!ok) throw new Error();
        return [1, 2];
      }
    }
    const site = await start({ controllers: [Api] });
    expect([(await site.get('/?ok=1')).text, (await site.get('/')).location]).toEqual(['1,2', '/login']);
  });

  test('a guard still knows a handler by identity, and a mocked interceptor stays a mock', async () => {
    const locked = new WeakSet();
    const mock = { intercept: jest.fn((_, next: nest.CallHandler) => next.handle()) };
    const lock = (_target, _key, descriptor) => void locked.add(descriptor.value);
    @ViewController()
    @UseInterceptors(mock)
    @nest.UseGuards({ canActivate: (context) => !locked.has(context.getHandler()) })
    class Pages {
      @Get('locked') @RenderView('page') @lock secret() {}
      @Get('open') @RenderView('page') open() {}
    }
    const site = await start({ files, controllers: [Pages] });
    expect([(await site.get('/locked')).status, (await site.get('/open')).status]).toEqual([403, 200]);
    expect(mock.intercept).toHaveBeenCalledTimes(1);
  });

  test("Nest's cache keeps no JSON that was made from a flash", async () => {
    @ViewController()
    class Pages {
      @Post() save() {
        return new ModelAndView('redirect:/', {}, { flash: { notice: 'private' } });
      }
      @Get() @UseInterceptors(CacheInterceptor) notices(@ViewModel() model) {
        return [model.notice];
      }
    }
    const site = await start({ controllers: [Pages], imports: [jsonCache()] });
    const browser = site.visitor();
    await browser.post('/');
    expect([(await browser.get('/')).json(), (await site.get('/')).json()]).toEqual([['private'], [null]]);
  });

  test('the stored formats are written and read as they are pinned here', async () => {
    let calls = 0;
    @ViewController()
    @UseInterceptors(CacheInterceptor)
    class Pages {
      @Get('page') page() {
        return new ModelAndView('page', { extra: ++calls }, { layout: 'layout' });
      }
      @Get('text') @UseInterceptors(using(map(String))) text() {
        return ++calls;
      }
    }
    const store = new Map();
    const site = await start({ files, controllers: [Pages], imports: [jsonCache(store)] });
    for (let time = 0; time < 2; time++) {
      expect([(await site.get('/page')).text, (await site.get('/text')).text]).toEqual(['[1|]', '2']);
    }
    expect([...store.values()].map((entry) => JSON.parse(entry).value)).toEqual([
      { view: 'page', model: { extra: 1 }, layout: 'layout', $modelAndViewV1: true },
      { $dataV1: { value: '2' } },
    ]);
  });
});
