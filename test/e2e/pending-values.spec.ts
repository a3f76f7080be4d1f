import { expect, test } from '@jest/globals';
import { ClassSerializerInterceptor, Controller, Get, UseInterceptors } from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import { JsonView, ModelAndView, RenderView } from 'nest-view-resolution';
import { request } from 'node:http';
import { Observable, timeout } from 'rxjs';
import { onBothPlatforms, until } from '../support/app.js';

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
      }
      const uses = [
        '{% for post in author.posts %}{% endfor %}',
        '{% for key, post in author.posts %}{% endfor %}',
        '{% asyncEach post in author.posts %}{% endeach %}',
        '{% for post in posts %}{% endfor %}',
        '{{ author.posts | length }}',
        '{{ author["po" + "sts"].title }}',
        '{{ author.posts }}',
      ];
      const site = await start({
        files: {
          ...Object.fromEntries(uses.map((use, at) => [`${at}.njk`, use])),
          'ok.njk': '{{ author.name | wait }}',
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
      expect((await site.get('/ok')).text).toBe('ann');
    },
  );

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
});
