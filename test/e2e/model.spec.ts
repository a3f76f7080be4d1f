import { expect, test } from '@jest/globals';
import { Controller, Get, Injectable, Post, Res } from '@nestjs/common';
import { ModelAndView, RenderView, RequestAttribute, ViewModel } from 'nest-view-resolution';
import { delay, of } from 'rxjs';
import { onBothPlatforms } from '../support/app.js';

onBothPlatforms('the model', (start) => {
  test('each source overrides those before it', async () => {
    const keys = [...'abcdefghi'];
    const from = (first, source) => Object.fromEntries(keys.slice(first).map((key) => [key, source]));
    @Controller()
    class Pages {
      @Post() flash() {
        return new ModelAndView('redirect:/path/path/path/path/path/path', {}, { flash: from(5, 'flash') });
      }
      @Get(':d/:e/:f/:g/:h/:i') page(@ViewModel() model, @Res({ passthrough: true }) response) {
        Object.assign(response.locals, from(0, 'attribute'));
        Object.assign(model, from(6, 'injected'));
        return new ModelAndView('page', from(7, 'returned'));
      }
    }
    const site = await start({
      files: { 'page.njk': '{{ [a, b, c, d, e, f, g, h, i.locale] | join(" ") }}' },
      controllers: [Pages],
      providers: keys.slice(1).map((provide) => ({ provide, useValue: 'bean' })),
      resolver: { exposeContextBeansAsAttributes: true, attributes: from(2, 'static'), requestContextAttribute: 'i' },
      options: { sharedModel: () => from(4, 'shared') },
    });
    const browser = site.visitor();
    const page = await browser.get((await browser.post('/')).location);
    expect(page.text).toBe('attribute bean static path shared flash injected returned en');
  });

  test('middleware can set a request attribute', async () => {
    @Controller()
    class Pages {
      @Get() @RenderView('page') page(@RequestAttribute('nonce') nonce, @RequestAttribute('constructor') absent) {
        return { seen: `${nonce} ${absent}` };
      }
    }
    const site = await start({
      files: { 'page.njk': '{{ nonce }} {{ seen }}' },
      controllers: [Pages],
      before: (app) => app.use((_, response, next) => ((response.locals.nonce = 'n1'), next())),
    });
    expect((await site.get('/')).text).toBe('n1 n1 undefined');
  });

  test('Promises and Observables are awaited together, and the object is not changed', async () => {
    const routes = {
      '/': () => {
        // The first settles only once the last is subscribed to.
        let release;
        const a = new Promise((resolve) => (release = resolve));
        return new ModelAndView(
          'page',
          Object.freeze({ a, b: of(1, 2).pipe(delay(1)), c: { then: (done) => done(release('a') ?? 'c') } }),
        );
      },
    };
    const site = await start({ files: { 'page.njk': '{{ a }}{{ b }}{{ c }}{% set a = 1 %}' }, routes });
    expect((await site.get('/')).text).toBe('a2c');
  });

  test.each([true, false])(
    'getters and methods of a class work, lazily, also in includes (optimize: %s)',
    async (optimize) => {
      const reads = [];
      class Basket {
        #items = [1, 2];
        get count() {
          reads.push('count');
          return this.#items.length;
        }
        get unused() {
          throw new Error('read too eagerly');
        }
        sum(extra) {
          return this.#items[0] + this.#items[1] + extra;
        }
      }
      const site = await start({
        files: { 'page.njk': '{{ count }} {% include "part.njk" %}', 'part.njk': '{{ count }} {{ sum(1) }}' },
        routes: { '/': () => new ModelAndView('page', new Basket()) },
        resolver: { optimize },
      });
      expect((await site.get('/')).text).toBe('2 2 4');
      expect(reads).toEqual(['count']);
    },
  );

  test('a getter among the static attributes is read for each page', async () => {
    let count = 0;
    const site = await start({
      files: { 'p.njk': '{{ n }}' },
      routes: { '/': () => 'p' },
      resolver: {
        attributes: {
          get n() {
            return ++count;
          },
        },
      },
    });
    expect([(await site.get('/')).text, (await site.get('/')).text]).toEqual(['1', '2']);
  });

  test('a Map is a model', async () => {
    const site = await start({
      files: { 'p.njk': '{{ a }}' },
      routes: { '/': () => new ModelAndView('p', new Map([['a', of(1)]])) },
    });
    expect((await site.get('/')).text).toBe('1');
  });

  test('a __proto__ key is only a key', async () => {
    const model = JSON.parse('{ "__proto__": { "admin": true } }');
    const site = await start({
      files: { 'p.njk': '[{{ admin }}]' },
      routes: { '/': () => new ModelAndView('p', model) },
    });
    expect((await site.get('/')).text).toBe('[]');
  });

  test('only the named beans are exposed', async () => {
    @Injectable()
    class BookStore {
      count() {
        return 3;
      }
    }
    const site = await start({
      files: { 'p.njk': '{{ bookStore.count() }} {{ TITLE }} [{{ SECRET }}]' },
      routes: { '/': () => 'p' },
      providers: [BookStore, { provide: 'TITLE', useValue: 'Shop' }, { provide: 'SECRET', useValue: 's' }],
      resolver: { exposeContextBeansAsAttributes: true, exposedContextBeanNames: ['bookStore', 'TITLE'] },
    });
    expect((await site.get('/')).text).toBe('3 Shop []');
  });

  test('the request context describes the request and builds links', async () => {
    const site = await start({
      files: {
        'p.njk':
          '{{ rc.locale }} {{ rc.contextPath }} {{ rc.requestUri }} {{ rc.queryString }} {{ rc.url("/t/{t}?q={t}", { t: "a/b c" }) }}',
      },
      routes: { '/go': () => 'forward:/page', '/page': () => 'p' },
      resolver: { requestContextAttribute: 'rc' },
      before: (app) => app.setGlobalPrefix('shop'),
    });
    const page = await site.get('/shop/go?x=1', { 'accept-language': 'fr;q=0.5, de-ch' });
    expect(page.text).toBe('de-CH /shop /shop/go x=1 /shop/t/a%2Fb%20c?q=a%2Fb%20c');
  });
});
