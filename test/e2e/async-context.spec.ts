import { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';
import { text } from 'node:stream/consumers';
import { expect, jest, test } from '@jest/globals';
import { Controller, Get, Inject, Post, Req, Res, Sse, UseInterceptors } from '@nestjs/common';
import { InternalResourceView, ModelAndView, RenderView, ViewRenderer } from 'nest-view-resolution';
import { concatMap, defer, map, of, Subject, take } from 'rxjs';
import { onBothPlatforms, until } from '../support/app.js';
import { open } from '../support/client.js';
import { folder } from '../support/folder.js';

// nestjs-i18n requires Nest, which is ESM. Node can do that, but Jest must be handed the modules that it has imported.
for (const name of ['@nestjs/common', '@nestjs/core']) {
  const real = await import(name);
  jest.doMock(name, () => real);
}
const { I18nContext, I18nModule, QueryResolver } = createRequire(import.meta.url)('nestjs-i18n');

const opening = (storage, valueOf) => ({
  intercept: (context, next) => storage.run(valueOf(context.switchToHttp().getRequest()), () => next.handle()),
});

onBothPlatforms('AsyncLocalStorage', (start) => {
  test("shows a forward's target what a direct request would see", async () => {
    const [transaction, tenant, trace] = [new AsyncLocalStorage(), new AsyncLocalStorage(), new AsyncLocalStorage()];
    @Controller()
    class Pages {
      @Get('sender') @UseInterceptors(opening(transaction, () => 'committed')) sender() {
        return new ModelAndView('forward:/target');
      }
      @Get('nested') @UseInterceptors(opening(transaction, () => 'outer')) nested() {
        return new InternalResourceView('/sender', { alwaysInclude: true });
      }
      @Get('target') target() {
        return [transaction, tenant, trace].map((storage) => storage.getStore() ?? null);
      }
    }
    const before = (app) => {
      app.use((request, _, next) => (request.url !== '/target' ? tenant.run('sender only', next) : next()));
      // As a tracing tool does.
      const server = app.getHttpServer();
      const emit = server.emit.bind(server);
      server.emit = (...args) => trace.run('trace', () => emit(...args));
    };
    const site = await start({ controllers: [Pages], before, options: { handlers: 'explicit' } });
    for (const path of ['/target', '/sender', '/nested'])
      expect((await site.get(path)).json()).toEqual([null, null, 'trace']);
  });

  test("gives renderToString and send the listener's locale and sharedModel when another visitor posts", async () => {
    const user = new AsyncLocalStorage();
    const posts = new Subject();
    const model = { inbox: defer(() => of(`${user.getStore()}-inbox`)) };
    @Controller()
    @UseInterceptors(opening(user, ({ query }) => query.user))
    class Chat {
      constructor(@Inject(ViewRenderer) private views) {}
      @Sse('events') events(@Req() request) {
        const render = async () => ({ data: await this.views.renderToString('post', model, { request }) });
        return posts.pipe(take(1), concatMap(render));
      }
      @Get('poll') poll(@Req() request, @Res() response) {
        posts
          .pipe(take(1))
          .subscribe(async () => response.send(await this.views.renderToString('post', model, { request })));
      }
      @Get('send') send(@Req() request, @Res() response) {
        posts.pipe(take(1)).subscribe(() => this.views.send(request, response, new ModelAndView('post', model)));
      }
      @Post() post() {
        posts.next('hello');
      }
    }
    const loaderOptions = { path: folder({ 'en/chat.json': '{}', 'de/chat.json': '{}' }) };
    const site = await start({
      files: { 'post.njk': '[{{ locale }} {{ user }} {{ inbox }}]' },
      controllers: [Chat],
      imports: [
        I18nModule.forRoot({ fallbackLanguage: 'en', loaderOptions, resolvers: [new QueryResolver(['lang'])] }),
      ],
      options: {
        handlers: 'explicit',
        helpers: true,
        localeResolver: () => I18nContext.current()?.lang,
        sharedModel: () => ({ user: user.getStore() }),
      },
    });
    for (const path of ['/events', '/poll', '/send']) {
      const heard = open(site.port, `${path}?lang=de&user=ann`).then(text);
      await until(() => posts.observed);
      await site.post('/?lang=en&user=bob');
      expect(await heard).toContain('[de ann ann-inbox]');
    }
  });

  test("renders the page of a handler's Observable for its own visitor, whoever made it emit", async () => {
    const user = new AsyncLocalStorage();
    const posts = new Subject();
    const nextPage = () =>
      posts.pipe(
        take(1),
        map((model) => new ModelAndView('post', model)),
      );
    @Controller()
    class Chat {
      @Get('marked') @RenderView('post') marked() {
        return posts.pipe(take(1));
      }
      @Get('async') @RenderView('post') async later() {
        return posts.pipe(take(1));
      }
      @Get('unmarked') unmarked() {
        return nextPage();
      }
      @Get('intercepted') @UseInterceptors({ intercept: (_, next) => next.handle() }) intercepted() {
        return nextPage();
      }
      @Post() post() {
        posts.next({ text: 'hello' });
      }
    }
    const site = await start({
      files: { 'post.njk': '{{ user }} reads {{ text }}' },
      controllers: [Chat],
      before: (app) => app.use((request, _, next) => user.run(request.method === 'POST' ? 'bob' : 'ann', next)),
      options: { handlers: 'explicit', sharedModel: () => ({ user: user.getStore() }) },
    });
    for (const path of ['/marked', '/async', '/unmarked', '/intercepted']) {
      const page = site.get(path);
      await until(() => posts.observed);
      await site.post('/');
      expect([path, (await page).text]).toEqual([path, 'ann reads hello']);
    }
  });
});
