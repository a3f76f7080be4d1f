import { expect, test } from '@jest/globals';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import * as nest from '@nestjs/common';
import { ClassSerializerInterceptor, Controller, Get, Post, SerializeOptions, UseInterceptors } from '@nestjs/common';
import { Expose } from 'class-transformer';
import Keyv from 'keyv';
import {
  JsonView,
  ModelAndView,
  RedirectView,
  RenderView,
  RequestAttribute,
  ResponseBody,
  ViewController,
  ViewModel,
} from 'nest-view-resolution';
import { map, of, tap } from 'rxjs';
import { z } from 'zod';
import { onBothPlatforms } from '../support/app.js';

const files = { 'page.njk': '{{ a }}|{{ b }}', 'other.njk': 'other' };
const using = (operator) => ({ intercept: (_, next) => next.handle().pipe(operator) });
const asJson = (value) => JSON.parse(JSON.stringify(value));
const bodyOf = (context) => context.switchToHttp().getRequest().body;

/** A cache that the library does not know, which keeps JSON. */
function ownCache() {
  let stored;
  return {
    intercept: (_, next) => (stored ? of(stored) : next.handle().pipe(tap((value) => (stored = asJson(value))))),
  };
}

/** `POST /flash` leaves a flash for `/front`, which forwards to `/target`. */
const flashRoutes = {
  '/flash': () => new ModelAndView('redirect:/front', {}, { flash: { notice: 'private' } }),
  '/front': () => 'forward:/target',
};

onBothPlatforms("a visitor's values among interceptors", (start) => {
  test('a copy of a private page has no flash, cookie or View', async () => {
    const copies = [];
    @ViewController()
    @UseInterceptors(using(tap((page: object) => copies.push({ ...page }))))
    class Pages {
      @Post() save() {
        const options = { flash: { notice: 'private' }, headers: { 'Set-Cookie': 'id=private' } };
        return new ModelAndView(new RedirectView('/'), {}, options);
      }
      @Get() page(@ViewModel() model) {
        model.a = 1;
        return 'page';
      }
    }
    const browser = (await start({ files, controllers: [Pages] })).visitor();
    expect((await browser.post('/')).cookies).toHaveLength(2);
    await browser.get('/');
    expect(copies.map(({ view }) => view)).toEqual([undefined, 'page']);
    expect(JSON.stringify(copies)).not.toContain('private');
  });

  test('a returned @ViewModel() brings no flash into a URL', async () => {
    @ViewController()
    class Pages {
      @Get('front') front(@ViewModel() model) {
        return new ModelAndView('redirect:/next', model);
      }
    }
    const browser = (await start({ routes: { '/flash': flashRoutes['/flash'] }, controllers: [Pages] })).visitor();
    await browser.post('/flash');
    expect((await browser.get('/front')).location).toBe('/next');
  });

  test("a cache that runs the handler and answers with the last page does not give another visitor's", async () => {
    let last;
    const stale = map((page) => {
      const answer = last ?? page;
      last = asJson(page);
      return answer;
    });
    @Controller()
    class Pages {
      @Get() @UseInterceptors(using(stale)) page(@nest.Headers('who') a) {
        return new ModelAndView('page', { a }, { headers: { 'Cache-Control': 'no-store' } });
      }
    }
    const site = await start({ files, controllers: [Pages] });
    for (const who of ['ann', 'bob']) expect((await site.get('/', { who })).text).toBe(`${who}|`);
  });

  test('no cache replays a redirect name that was made from a flash', async () => {
    @ViewController()
    class Pages {
      @Get('target') @UseInterceptors(ownCache()) target(@RequestAttribute('notice') notice) {
        return `redirect:/next?q=${notice ?? 'none'}`;
      }
    }
    const site = await start({ routes: flashRoutes, controllers: [Pages] });
    const browser = site.visitor();
    await browser.post('/flash');
    expect((await browser.get('/front')).location).toBe('/next?q=private');
    expect((await site.get('/target')).location).toBe('/next?q=none');
  });

  test('a model that was made from a flash can be changed, is not replayed, and shows no mark', async () => {
    const adding = using(map((model: object) => ({ ...model, b: 'added' })));
    @Controller()
    class Pages {
      @Get('target') @RenderView('page') @UseInterceptors(ownCache(), adding) target(@RequestAttribute('notice') a) {
        return { a };
      }
    }
    const marked = { 'page.njk': '{{ a }}|{{ b }}{{ $visitorV1 }}' };
    const site = await start({ files: marked, routes: flashRoutes, controllers: [Pages] });
    const browser = site.visitor();
    await browser.post('/flash');
    expect([(await browser.get('/front')).text, (await site.get('/target')).text]).toEqual(['private|added', '|added']);
  });

  test('a private model keeps the private fields of its class', async () => {
    class Basket {
      #count = 3;
      get a() {
        return this.#count;
      }
    }
    @Controller()
    class Pages {
      @Get('target') @RenderView('page') @UseInterceptors(using(tap())) target() {
        return new Basket();
      }
    }
    const browser = (await start({ files, routes: flashRoutes, controllers: [Pages] })).visitor();
    await browser.post('/flash');
    expect((await browser.get('/front')).text).toBe('3|');
  });

  test("Nest's cache keeps ordinary data as it is, for other code to read", async () => {
    @Controller()
    class Api {
      @Get() @UseInterceptors(CacheInterceptor) data() {
        return { a: 1 };
      }
    }
    const stored = new Keyv();
    await (await start({ controllers: [Api], imports: [CacheModule.register({ stores: [stored] })] })).get('/');
    expect(await stored.get('/')).toEqual({ a: 1 });
  });

  test("a page with nothing private is cached with its headers, also as a forward's target", async () => {
    let calls = 0;
    @Controller()
    @UseInterceptors(CacheInterceptor)
    class Pages {
      @Get('target') target() {
        return new ModelAndView('page', { a: ++calls }, { headers: { 'Cache-Control': 'public', 'X-Tag': 'private' } });
      }
      @Get('name') name(@nest.Res({ passthrough: true }) _response) {
        return 'other';
      }
    }
    const site = await start({
      files,
      routes: flashRoutes,
      controllers: [Pages],
      imports: [CacheModule.register({ stores: [new Keyv()] })],
    });
    for (let time = 0; time < 2; time++) {
      expect(await site.get('/front')).toMatchObject({ text: '1|', headers: { 'x-tag': 'private' } });
      expect((await site.get('/name')).text).toBe('other');
    }
  });
});

onBothPlatforms("a visitor's JSON that an interceptor passes on", (start) => {
  const forged = { $modelAndViewV1: true, view: 'other' };

  test("is no page and no cache entry in the handler's place", async () => {
    @Controller()
    @UseInterceptors({ intercept: (context) => of(bodyOf(context)) })
    class Api {
      @Post('data') @ResponseBody() data() {}
    }
    const site = await start({ files, controllers: [Api] });
    for (const body of [{ $dataV1: { value: '<b>' } }, { data: forged }]) {
      const { status, type, json } = await site.post('/data', body);
      expect([status, type]).toEqual([201, 'application/json; charset=utf-8']);
      expect(json()).toEqual(body);
    }
    expect((await site.post('/data', { $visitorV1: 'x' })).status).toBe(201);
    expect([(await site.post('/data', forged)).status, site.codes()]).toEqual([500, ['INVALID_RESULT']]);
  });

  test('picks no view when it is merged into a model', async () => {
    const merge = {
      intercept: (context, next) => next.handle().pipe(map((model: object) => ({ ...model, ...bodyOf(context) }))),
    };
    @Controller()
    class Pages {
      @Post() @RenderView('page') @UseInterceptors(merge) page() {
        return { a: 1 };
      }
    }
    const site = await start({ files, controllers: [Pages] });
    for (const body of [forged, { data: forged }]) expect((await site.post('/', body)).text).toBe('1|');
  });
});

onBothPlatforms('an interceptor that changes a page', (start) => {
  const through = (result, ...interceptors) => {
    @Controller()
    class Pages {
      @Get() @UseInterceptors(...interceptors) page() {
        return result;
      }
    }
    return Pages;
  };
  const answer = async (controller, handlers = 'all') =>
    (await start({ files, controllers: [controller], options: { handlers } })).get('/');

  test('is shown a name as a string, and a model as that very object', async () => {
    class Book {
      a = 1;
    }
    const [book, shown] = [new Book(), []];
    @ViewController()
    @UseInterceptors(using(tap((value) => shown.push(value))))
    class Pages {
      @Get('name') name() {
        return 'page';
      }
      @Get('away') away() {
        return 'redirect:/name';
      }
      @Get('model') @RenderView('page') model() {
        return book;
      }
    }
    const site = await start({ files, controllers: [Pages] });
    for (const path of ['/name', '/away', '/model']) await site.get(path);
    expect(shown.slice(0, 2)).toEqual(['page', 'redirect:/name']);
    expect(shown[2]).toBe(book);
  });

  test('gets no warning for a name, a View, a new page, a copy or a wrapper', async () => {
    const changes = [
      () => 'other',
      () => new JsonView(),
      () => new ModelAndView('other'),
      (page) => ({ ...page }),
      (data) => ({ data }),
    ];
    const change = using(map((page) => changes.shift()(page)));
    const site = await start({ files, controllers: [through(new ModelAndView('page'), change)] });
    for (const text of ['other', '{}', 'other', '|', '|']) expect((await site.get('/')).text).toBe(text);
    expect(site.warnings).toEqual([]);
  });

  test('does not keep the page from showing text that looks like a page in JSON', async () => {
    const view = { render: (_, exchange) => exchange.send('"$modelAndViewV1":true') };
    expect(await answer(through(view, using(tap())))).toMatchObject({ status: 200, text: '"$modelAndViewV1":true' });
  });

  test("keeps the handler's cookie only for the same view, and its own headers first", async () => {
    const page = new ModelAndView('page', {}, { headers: { 'Set-Cookie': 'id=1' } });
    const cookiesAfter = async (other) => (await answer(through(page, using(map(() => other))))).cookies;
    expect(await cookiesAfter(new ModelAndView('page'))).toEqual(['id=1']);
    expect(await cookiesAfter(new ModelAndView('page', {}, { headers: { 'Set-Cookie': 'id=2' } }))).toEqual(['id=2']);
    expect(await cookiesAfter(new ModelAndView('other'))).toEqual([]);
  });

  test('can name another view only where strings are names', async () => {
    const renamed = () => through(new ModelAndView('page', { a: 1 }), using(map(() => 'other')));
    expect([(await answer(renamed())).text, (await answer(renamed(), 'explicit')).text]).toEqual(['other', '1|']);
  });

  test("leaves a redirect's query whole by copying it, and can send it elsewhere", async () => {
    const redirect = (view) => new ModelAndView(view, { tag: new Set([1, 2]) });
    for (const view of ['redirect:/x', new RedirectView('/x')]) {
      expect((await answer(through(redirect(view), using(map(asJson))))).location).toBe('/x?tag=1&tag=2');
    }
    const elsewhere = using(map((page: object) => ({ ...page, view: 'redirect:/y' })));
    expect((await answer(through(redirect('redirect:/x'), elsewhere))).location).toBe('/y?tag=1&tag=2');
  });

  test('can redact through JSON when it is a frozen instance of a class', async () => {
    class Redact {
      intercept(_, next) {
        return next.handle().pipe(map((page) => ({ ...asJson(page), model: { a: asJson(page).model.a } })));
      }
    }
    const page = new ModelAndView('page', { a: Promise.resolve(1), b: 'SECRET' });
    expect((await answer(through(page, Object.freeze(new Redact())))).text).toBe('1|');
  });

  test('can redact the model of a View that is no redirect', async () => {
    const redact = using(map((page: object) => ({ ...page, model: { a: 1 } })));
    const page = new ModelAndView(new JsonView(), { a: 1, b: 'SECRET' });
    expect((await answer(through(page, redact))).json()).toEqual({ a: 1 });
  });

  test('can change or delete a value in place, inside a serializer', async () => {
    const changes = {
      'x|2': (model) => (model.a = 'x'),
      '1|': (model) => delete model.b,
      '|2': (model) => (delete model.a, (model.c = undefined)),
      '1|2': () => {},
    };
    @Controller()
    @UseInterceptors(ClassSerializerInterceptor)
    class Pages {
      @Get() @RenderView('page') @UseInterceptors(using(tap((model: { to }) => changes[model.to](model)))) page(
        @nest.Query('to') to,
      ) {
        return { a: 1, b: 2, to };
      }
    }
    const site = await start({ files, controllers: [Pages] });
    for (const text of Object.keys(changes)) {
      expect((await site.get(`/?to=${encodeURIComponent(text)}`)).text).toBe(text);
    }
  });
});

onBothPlatforms('a serializer', (start) => {
  test("can read a model's private fields after an inner interceptor, and the model wins over @ViewModel()", async () => {
    class Basket {
      #count = 3;
      b = 4;
      @Expose() get a() {
        return this.#count;
      }
    }
    @ViewController()
    @UseInterceptors(ClassSerializerInterceptor)
    class Pages {
      @Get('instance') @RenderView('page') @UseInterceptors(using(tap())) instance() {
        return new Basket();
      }
      @Get('both') both(@ViewModel() own) {
        Object.assign(own, { a: 'own', b: 'own' });
        return new ModelAndView('page', { a: 'returned' });
      }
    }
    const site = await start({ files, controllers: [Pages] });
    expect([(await site.get('/instance')).text, (await site.get('/both')).text]).toEqual(['3|4', 'returned|own']);
  });

  test('applies its class for the model before an inner cache keeps JSON', async () => {
    class Shown {
      @Expose() a;
    }
    const kept = [];
    @Controller()
    class Pages {
      @Get()
      @UseInterceptors(ClassSerializerInterceptor, using(tap((page) => kept.push(asJson(page).model))))
      @SerializeOptions({ type: Shown, excludeExtraneousValues: true })
      page() {
        return new ModelAndView('page', { a: 1, b: 'SECRET' });
      }
    }
    await (await start({ files, controllers: [Pages] })).get('/');
    expect(kept).toEqual([{ a: 1 }]);
  });

  test('with a schema is not asked about a page that has no model', async () => {
    @ViewController()
    @UseInterceptors(nest.StandardSchemaSerializerInterceptor)
    @SerializeOptions({ schema: z.object({ a: z.number() }) })
    class Pages {
      @Get() page() {
        return new ModelAndView('other');
      }
    }
    expect((await (await start({ files, controllers: [Pages] })).get('/')).text).toBe('other');
  });

  test("that leaves nothing is overruled only for a plain model under 'excludeAll', also behind a cache", async () => {
    class Secret {
      a = 'SECRET';
    }
    class Nothing {}
    @nest.Injectable()
    class Withholding extends ClassSerializerInterceptor {
      serialize(result, options) {
        return Array.isArray(result) ? super.serialize(result, options) : {};
      }
    }
    const excludeAll = { strategy: 'excludeAll' } as const;
    @Controller()
    class Pages {
      @Get('instance') @UseInterceptors(ClassSerializerInterceptor) @SerializeOptions(excludeAll) instance() {
        return new ModelAndView('page', new Secret());
      }
      @Get('typed')
      @UseInterceptors(ClassSerializerInterceptor, ownCache())
      @SerializeOptions({ ...excludeAll, type: Nothing })
      typed() {
        return new ModelAndView('page', { a: 'SECRET' });
      }
      @Get('data') @UseInterceptors(ClassSerializerInterceptor) @SerializeOptions(excludeAll) data() {
        return { a: 'SECRET' };
      }
      @Get('subclass') @UseInterceptors(Withholding) subclass() {
        return new ModelAndView('page', { a: 'SECRET' });
      }
      @Get('cached') @UseInterceptors(ClassSerializerInterceptor, ownCache()) @SerializeOptions(excludeAll) cached() {
        return new ModelAndView('page', { a: 1 });
      }
    }
    const site = await start({ files, controllers: [Pages] });
    for (const path of ['/instance', '/typed', '/typed', '/subclass']) {
      expect([path, (await site.get(path)).text]).toEqual([path, '|']);
    }
    expect((await site.get('/data')).json()).toEqual({});
    for (let time = 0; time < 2; time++) expect((await site.get('/cached')).text).toBe('1|');
  });
});
