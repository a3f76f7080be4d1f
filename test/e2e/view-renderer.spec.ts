import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import { Controller, Get, Post, Req } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { ModelAndView, ModelAndViewException, ViewRenderer } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';

const html = { accept: 'text/html' };

onBothPlatforms('ViewRenderer', (start) => {
  test("of() gives each application's own renderer to middleware and guards", async () => {
    const startNamed = (name) => {
      const answer = (request, response) => void ViewRenderer.of(request).send(request, response, 'page');
      @Controller()
      class Api {
        @Get('handler') handler(@Req() request) {
          return ViewRenderer.of(request).renderToString('page');
        }
      }
      return start({
        files: { 'page.njk': name },
        controllers: [Api],
        options: { handlers: 'marked' },
        configure: (consumer) => consumer.apply(answer).forRoutes('middleware'),
      });
    };
    const sites = { a: await startNamed('a'), b: await startNamed('b') };
    for (const [name, site] of Object.entries(sites)) {
      for (const path of ['/middleware', '/handler']) expect((await site.get(path)).text).toBe(name);
    }
    for (const other of [{ headers: {} }, undefined]) {
      expect(() => ViewRenderer.of(other)).toThrow(expect.objectContaining({ code: 'REQUEST_REQUIRED' }));
    }
  });

  test('sendErrorPage() lets a catch-all filter try the page first', async () => {
    const answered = [];
    @nest.Catch()
    class CatchAll extends BaseExceptionFilter {
      async catch(error, host) {
        const [request, response] = host.getArgs();
        answered.push(await ViewRenderer.of(request).sendErrorPage(request, response, error));
        if (!answered.at(-1)) super.catch(error, host);
      }
    }
    @Controller()
    @nest.UseFilters(CatchAll)
    class Pages {
      @Get('gone') gone() {
        throw new nest.GoneException();
      }
      @Get('crash') crash() {
        throw new Error('crash');
      }
      @Get('login') login() {
        throw new ModelAndViewException('redirect:/there');
      }
    }
    const site = await start({ files: { 'error/4xx.njk': 'page {{ status }}' }, controllers: [Pages] });
    expect(await site.get('/gone', html)).toMatchObject({ status: 410, text: 'page 410' });
    expect((await site.get('/gone')).json()).toMatchObject({ statusCode: 410 });
    expect((await site.get('/crash', html)).json()).toMatchObject({ statusCode: 500 });
    expect((await site.get('/login')).location).toBe('/there');
    expect([answered, site.errors.length]).toEqual([[true, false, false, true], 1]);
  });

  test("addFlash() from a guard joins the redirect's flash", async () => {
    const guard = {
      canActivate(context) {
        const request = context.switchToHttp().getRequest();
        ViewRenderer.of(request).addFlash(request, { notice: 'guard', basket: 'restored' });
        return true;
      },
    };
    @Controller()
    class Pages {
      @Post() @nest.UseGuards(guard) save() {
        return new ModelAndView('redirect:/', {}, { flash: { notice: 'handler' } });
      }
      @Get() page() {
        return 'page';
      }
    }
    const site = await start({
      files: { 'page.njk': '{{ notice }} {{ basket }}' },
      controllers: [Pages],
      options: { flash: { secret: 'secret' } },
    });
    const browser = site.visitor();
    await browser.post('/');
    expect([(await browser.get('/')).text, ...site.warnings]).toEqual(['handler restored']);
  });

  test('renderToString() with a request has its locale, attributes, shared model and helpers, and takes no flash', async () => {
    @Controller()
    class Api {
      @Get('mail') async mail(@Req() request) {
        const views = ViewRenderer.of(request);
        return [
          await views.renderToString('mail', { x: 1 }, { request }),
          await views.renderToString('mail', {}, { request, locale: 'fr' }),
        ];
      }
    }
    const site = await start({
      files: { 'mail.njk': '{{ x }} {{ locale }} {{ tenant }} {{ who }} {{ url("/a") }}{{ notice }}' },
      controllers: [Api],
      routes: { '/save': () => new ModelAndView('redirect:/mail', {}, { flash: { notice: 'waiting' } }) },
      options: { helpers: true, sharedModel: ({ request }) => ({ who: request.headers.who }) },
      before: (app) =>
        app.setGlobalPrefix('shop').use((_, response, next) => ((response.locals.tenant = 'acme'), next())),
    });
    const browser = site.visitor();
    await browser.post('/shop/save');
    const answer = await browser.get('/shop/mail', { who: 'ann', 'accept-language': 'de' });
    expect(answer.json()).toEqual(['1 de acme ann /shop/a', ' fr acme ann /shop/a']);
    expect([answer.type, answer.cookies, answer.headers.vary]).toEqual([
      'application/json; charset=utf-8',
      [],
      undefined,
    ]);
    await expect(site.app.get(ViewRenderer).renderToString('mail', {}, { request: {} })).rejects.toMatchObject({
      code: 'REQUEST_REQUIRED',
    });
  });
});
