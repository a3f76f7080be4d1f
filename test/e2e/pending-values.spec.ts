import { expect, test } from '@jest/globals';
import { ClassSerializerInterceptor, Controller, Get, UseInterceptors } from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import { JsonView, ModelAndView, RenderView, ViewRenderer } from 'nest-view-resolution';
import { request } from 'node:http';
import { Observable, Subject, timeout } from 'rxjs';
import { onBothPlatforms, pause, until } from '../support/app.js';

onBothPlatforms('a model with pending values', (start) => {
  test("keeps its class's rules for a serializer", async () => {
    class Profile {
      #id = 7;
      posts = Promise.resolve(2);
      @Exclude() password = 'SECRET';
      @Expose() get id() {
        return this.#id;
      }
      get token() {
        return 'SECRET';
      }
    }
    @Controller()
    @UseInterceptors(ClassSerializerInterceptor)
    class Pages {
      @Get('page') @RenderView('page') page() {
        return new Profile();
      }
      @Get('json') json() {
        return new ModelAndView(new JsonView(), new Profile());
      }
    }
    const files = { 'page.njk': '{{ id }} {{ posts }}{{ password }}{{ token }}' };
    const site = await start({ files, controllers: [Pages] });
    expect([(await site.get('/page')).text, (await site.get('/json')).json()]).toEqual(['7 2', { id: 7, posts: 2 }]);
  });

  test.each([true, false])(
    'says to await a lazy relation, and survives its rejection (optimize: %s)',
    async (optimize) => {
      class Author {
        get posts() {
          return Promise.reject(new Error('The query failed'));
        }
        get name() {
          return Promise.resolve('ann');
        }
        load() {
          return this.posts;
        }
      }
      const uses = [
        '{% for post in author.posts %}{% endfor %}',
        '{% for key, post in author.posts %}{% endfor %}',
        '{% asyncEach post in author.posts %}{% endeach %}',
        '{% for post in posts %}{% endfor %}',
        '{{ author.posts | length }}',
        '{{ author["po" + "sts"].title }}',
        '{{ author.posts }}',
        '{{ posts | length }}',
        '{% if posts.length %}{% endif %}',
        '{{ author.load() | length }}',
        '{{ author.load().title }}',
      ];
      const site = await start({
        files: {
          ...Object.fromEntries(uses.map((use, at) => [`${at}.njk`, use])),
          'ok.njk': '{{ author.name | wait }} {{ name | wait }}{% if author.load() %}!{% endif %}',
        },
        routes: {
          '/:view': ({ params }) =>
            new ModelAndView(params.view, Object.assign(new Author(), { author: new Author() })),
        },
        resolver: { optimize, filters: { wait: async (value) => await value } },
      });
      for (const [at, use] of uses.entries()) {
        expect([use, (await site.get(`/${at}`)).status]).toEqual([use, 500]);
        expect(site.errors.pop().message).toContain('is a promise. Await it');
      }
      expect((await site.get('/ok')).text).toBe('ann ann!');
    },
  );

  test('survives the rejection of a getter that a helper or JsonView has read', async () => {
    const author = {
      get id() {
        return Promise.reject(new Error('The query failed'));
      },
    };
    const site = await start({
      files: { 'url.njk': '{{ url("/authors/{id}", author) }}', 'json.njk': '{{ author | json }}' },
      routes: {
        '/view': () => new ModelAndView(new JsonView(), author),
        '/:view': ({ params }) => new ModelAndView(params.view, { author }),
      },
      options: { helpers: true },
    });
    expect((await site.get('/url')).status).toBe(500);
    expect(site.codes()).toEqual(['MISSING_URI_VARIABLE']);
    for (const path of ['/json', '/view']) expect((await site.get(path)).json()).toEqual({ id: {} });
  });

  test('unsubscribes from its Observables after a timeout, a failure, or when the client leaves', async () => {
    let subscribers = 0;
    const endless = new Observable((subscriber) => (subscribers++, subscriber.next(1), () => subscribers--));
    @Controller()
    class Pages {
      @Get('timeout') @UseInterceptors({ intercept: (_, next) => next.handle().pipe(timeout(20)) }) slow() {
        return new ModelAndView('page', { endless });
      }
      @Get('failure') failure() {
        return new ModelAndView('page', { endless, query: Promise.reject(new Error('failed')) });
      }
      @Get('model') model() {
        return new ModelAndView('page', { endless });
      }
      @Get('shared') shared() {
        return new ModelAndView('page');
      }
    }
    const options = { handlers: 'explicit', sharedModel: () => ({ endless }) };
    const site = await start({ files: { 'page.njk': '' }, controllers: [Pages], options });
    for (const path of ['/timeout', '/failure']) {
      expect((await site.get(path)).status).toBe(500);
      await until(() => subscribers === 0);
    }
    for (const path of ['/model', '/shared']) {
      const client = request({ host: '127.0.0.1', port: site.port, path }).on('error', () => {});
      client.end();
      await until(() => subscribers === 1);
      client.destroy();
      await until(() => subscribers === 0);
    }
    expect(site.errors).toHaveLength(2);
  }, 20_000);

  test("logs nothing when the client leaves an error page that waits for sharedModel's Observable", async () => {
    const user = new Subject();
    const options = { errorViews: true, sharedModel: () => ({ user }) };
    const site = await start({ files: { 'error.njk': '' }, options });
    const client = request({ host: '127.0.0.1', port: site.port, headers: { accept: 'text/html' } });
    client.on('error', () => {}).end();
    await until(() => user.observed);
    client.destroy();
    await until(() => !user.observed);
    await pause(20);
    expect(site.errors).toEqual([]);
  });

  test('in renderToString, outlives the response, and unsubscribes when another value fails', async () => {
    const total = new Subject();
    let mail;
    const site = await start({
      files: { 'mail.njk': '{{ total }}' },
      routes: { '/': (request) => ((mail = views.renderToString('mail', { total }, { request })), {}) },
    });
    const views = site.app.get(ViewRenderer);
    await expect(views.renderToString('mail', { total, user: Promise.reject(new Error('No')) })).rejects.toThrow('No');
    expect(total.observed).toBe(false);

    await site.get('/');
    total.next(7);
    total.complete();
    expect(await mail).toBe('7');
  });
});
