import { expect, test } from '@jest/globals';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { Body, ClassSerializerInterceptor, Controller, Get, Post, Query, Res, UseInterceptors } from '@nestjs/common';
import { APP_INTERCEPTOR, Reflector } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import Keyv from 'keyv';
import { ModelAndView, RedirectView, RenderView, ViewController, ViewModel } from 'nest-view-resolution';
import { catchError, map, of, tap } from 'rxjs';
import { onBothPlatforms } from '../support/app.js';

const files = { 'page.njk': '{{ x }} {{ who }}{{ notice }}' };
const jsonCache = (store = new Map()) => CacheModule.register({ stores: [new Keyv({ store })] });
const setups = ['all', 'marked'].flatMap((handlers) =>
  ['provider', 'main.ts', 'controller'].flatMap((place) =>
    [[ClassSerializerInterceptor], [CacheInterceptor], [CacheInterceptor, ClassSerializerInterceptor]].map((types) => ({
      handlers,
      place,
      types,
      names: types.map(({ name }) => name).join(' and '),
    })),
  ),
);

onBothPlatforms('other interceptors', (start) => {
  test.each(setups)('with $names in $place ($handlers), pages are HTML twice', async ({ handlers, place, types }) => {
    let calls = 0;
    @UseInterceptors(...(place === 'controller' ? types : []))
    @ViewController()
    class Pages {
      @Get('mav') mav() {
        calls++;
        return new ModelAndView('page', { x: Promise.resolve('mav') }, { status: 203 });
      }
      @Get('name') name(@ViewModel() model) {
        model.x = 'name';
        return 'page';
      }
      @Get('model') @RenderView('page') model() {
        return { x: Promise.resolve('model') };
      }
      @Get('view') view() {
        return new RedirectView('/there');
      }
    }
    const site = await start({
      files,
      controllers: [Pages],
      imports: [jsonCache()],
      providers: [
        ...types,
        ...(place === 'provider' ? types.map((useClass) => ({ provide: APP_INTERCEPTOR, useClass })) : []),
      ],
      before: (app) => place === 'main.ts' && app.useGlobalInterceptors(...types.map((type) => app.get(type))),
      options: { handlers, sharedModel: ({ request }) => ({ who: request.headers.who }) },
    });
    for (const who of ['ann', 'bob']) {
      for (const x of ['mav', 'name', 'model']) {
        const expected = { status: x === 'mav' ? 203 : 200, type: 'text/html; charset=utf-8', text: `${x} ${who}` };
        expect(await site.get(`/${x}`, { who })).toMatchObject(expected);
      }
      expect(await site.get('/view')).toMatchObject({ status: 302, location: '/there' });
    }
    expect(calls).toBe(types.includes(CacheInterceptor) ? 1 : 2);
    expect(site.errors).toEqual([]);
  });

  test('a cache never holds a flash, and another instance can read its pages', async () => {
    let calls = 0;
    @Controller()
    @UseInterceptors(CacheInterceptor)
    class Pages {
      @Post() save() {
        return new ModelAndView('redirect:/', {}, { flash: { notice: 'private' } });
      }
      @Get() page(@ViewModel() model) {
        model.x = ++calls;
        return 'page';
      }
    }
    const store = new Map();
    const [one, two] = [
      await start({ files, controllers: [Pages], imports: [jsonCache(store)] }),
      await start({ files, controllers: [Pages], imports: [jsonCache(store)] }),
    ];
    const browser = one.visitor();
    await browser.post('/');
    expect((await browser.get('/')).text).toBe('1 private');
    expect([(await one.get('/')).text, (await two.get('/')).text]).toEqual(['2 ', '2 ']);
  });

  const wrap = { intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))) };
  const excludeAll = new ClassSerializerInterceptor(new Reflector(), { strategy: 'excludeAll' });
  test.each([
    ['a wrapper outside', [wrap], [CacheInterceptor]],
    ['a wrapper inside', [], [CacheInterceptor, wrap]],
    ['a strict serializer outside', [excludeAll], [CacheInterceptor]],
  ])('with %s a cache, pages stay pages', async (_, globals, own) => {
    @Controller()
    @UseInterceptors(...own)
    class Pages {
      @Get('mav') mav() {
        return new ModelAndView('page', { x: 1 });
      }
      @Get('name') name() {
        return 'page';
      }
    }
    const site = await start({
      files,
      controllers: [Pages],
      imports: [jsonCache()],
      before: (app) => app.useGlobalInterceptors(...globals),
    });
    const texts = [];
    for (const path of ['/mav', '/mav', '/name', '/name']) texts.push((await site.get(path)).text);
    expect(texts).toEqual(['1 ', '1 ', ' ', ' ']);
  });

  test("a cache keeps neither a visitor's cookie nor a model made from a flash, and cached text stays text", async () => {
    let visitors = 0;
    @Controller()
    @UseInterceptors(CacheInterceptor)
    class Pages {
      @Post() save() {
        return new ModelAndView('redirect:/', {}, { flash: { notice: 'private' } });
      }
      @Get() @RenderView('page') page(@ViewModel() model) {
        return Object.assign(model, { x: model.notice });
      }
      @Get('cookie') cookie() {
        return new ModelAndView('page', {}, { headers: { 'Set-Cookie': `visitor=${++visitors}` } });
      }
      @Get('text') text(@Res({ passthrough: true }) response) {
        response.header('Content-Type', 'text/plain');
        return 'up 1';
      }
    }
    const site = await start({ files, controllers: [Pages], imports: [jsonCache()] });
    const browser = site.visitor();
    await browser.post('/');
    expect([(await browser.get('/')).text, (await site.get('/')).text]).toEqual(['private private', ' ']);
    expect([(await site.get('/cookie')).cookies, (await site.get('/cookie')).cookies]).toEqual([
      ['visitor=1'],
      ['visitor=2'],
    ]);
    expect([(await site.get('/text')).text, (await site.get('/text')).text]).toEqual(['up 1', 'up 1']);
  });

  test.each(['all', 'marked'])(
    "an inherited handler works with and without interceptors, under handlers: '%s'",
    async (handlers) => {
      class Base {
        @Get() go(@ViewModel() _model) {
          return new RedirectView('/there');
        }
        @Get('url') url() {
          return new ModelAndView('redirect:/login', { next: new URL('https://example.org') });
        }
      }
      @ViewController('a')
      class A extends Base {}
      @ViewController('b')
      @UseInterceptors(ClassSerializerInterceptor)
      class B extends Base {}
      const site = await start({ controllers: [A, B], options: { handlers } });
      for (const path of ['/a', '/b']) {
        expect((await site.get(path)).location).toBe('/there');
        expect((await site.get(`${path}/url`)).location).toBe('/login?next=https%3A%2F%2Fexample.org%2F');
      }
    },
  );

  test('a handler that is bound in the constructor still returns views', async () => {
    @Controller()
    class Pages {
      constructor() {
        this.page = this.page.bind(this);
      }
      @Get() page() {
        return new ModelAndView('page', { x: 1 });
      }
    }
    expect((await (await start({ files, controllers: [Pages] })).get('/')).text).toBe('1 ');
  });

  test('a page that an earlier release cached is still a page', async () => {
    const cached = '{"view":"page","model":{"x":1},"status":203,"$modelAndViewV1":true,"viewModel":{"who":"ann"}}';
    const before = (app) => app.useGlobalInterceptors({ intercept: () => of(JSON.parse(cached)) });
    expect(await (await start({ files, routes: { '/': () => 'unused' }, before })).get('/')).toMatchObject({
      status: 203,
      text: '1 ann',
    });
  });

  test('echoed data never passes for a ModelAndView, cached or not', async () => {
    let seen;
    @Controller()
    @UseInterceptors(CacheInterceptor, {
      intercept: (_, next) => next.handle().pipe(tap((value) => (seen ??= JSON.stringify(value)))),
    })
    class Api {
      @Get('page') page() {
        return new ModelAndView('page');
      }
      @Post('echo') echo(@Body() body) {
        return body;
      }
      @Get('echo') echoQuery(@Query('json') json) {
        return JSON.parse(json);
      }
      @Get('model') @RenderView('page') model(@Query('json') json) {
        return { ...JSON.parse(json), view: 'redirect:/x', x: 'safe' };
      }
    }
    const site = await start({ files, controllers: [Api], imports: [jsonCache()] });
    await site.get('/page');
    const query = `?json=${encodeURIComponent(seen)}`;
    for (let time = 0; time < 2; time++) {
      expect((await site.post('/echo', JSON.parse(seen))).text).toBe(seen);
      expect((await site.get(`/echo${query}`)).text).toBe(seen);
      expect((await site.get(`/model${query}`)).text).toBe('safe ');
    }
  });

  test("the serializer's rules apply to the model", async () => {
    class User {
      name = 'ann';
      @Exclude() password = 'secret';
    }
    const site = await start({
      files: { 'user.njk': '{{ user.name }}[{{ user.password }}]' },
      routes: { '/': () => new ModelAndView('user', { user: new User() }) },
      providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }],
    });
    expect((await site.get('/')).text).toBe('ann[]');
  });

  test('an interceptor can add to a model or pick a view, but not turn a page into JSON', async () => {
    const using = (operator) => UseInterceptors({ intercept: (_, next) => next.handle().pipe(operator) });
    @Controller()
    class Pages {
      @Get('adds') @RenderView('page') @using(map((model: object) => ({ ...model, who: 'ann' }))) adds() {
        return { x: 1 };
      }
      @Get('changes') @using(tap((result: ModelAndView) => (result.model.who = 'bob'))) changes() {
        return new ModelAndView('page', { x: 2 });
      }
      @Get('wraps') @using(map((data) => ({ data }))) wraps() {
        return new ModelAndView('page', { x: 3 });
      }
      @Get('replaces') @using(map(() => new ModelAndView('page', { x: 6 }))) replaces() {
        return 'absent';
      }
      @Get('rescues') @using(catchError(() => of(new ModelAndView('page', { x: 4 })))) rescues() {
        throw new Error();
      }
      @Get('prints') @using(map((data) => JSON.stringify(data))) prints() {
        return { x: 5 };
      }
    }
    const before = (app) => app.useGlobalInterceptors(new ClassSerializerInterceptor(new Reflector()));
    const site = await start({ files, controllers: [Pages], before });
    const texts = await Promise.all(
      ['adds', 'changes', 'wraps', 'rescues', 'prints', 'replaces'].map(
        async (path) => (await site.get(`/${path}`)).text,
      ),
    );
    expect(texts).toEqual(['1 ann', '2 bob', '3 ', '4 ', '{"x":5}', '6 ']);
  });
});
