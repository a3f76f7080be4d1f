import { expect, test } from '@jest/globals';
import { Controller, Get, HttpCode, Res } from '@nestjs/common';
import { ModelAndView, RedirectView, redirectTo } from 'nest-view-resolution';
import { addHandler, onBothPlatforms } from '../support/app.js';

onBothPlatforms('the status of a redirect', (start) => {
  test('is that of @HttpCode only where a Location makes sense, and yields to statusCode', async () => {
    const answers = { 200: 302, 201: 201, 202: 202, 204: 302, 300: 300, 308: 308, 400: 302, 422: 302 };
    @Controller()
    class Forms {
      @Get('modern') @HttpCode(307) modern() {
        return new RedirectView('/next', { http10Compatible: false });
      }
      @Get('chosen') @HttpCode(307) chosen() {
        return new RedirectView('/next', { http10Compatible: false, statusCode: 301 });
      }
    }
    for (const code of Object.keys(answers)) {
      addHandler(Forms, `with${code}`, () => 'redirect:/next', [Get(code), HttpCode(Number(code))]);
    }
    const site = await start({ controllers: [Forms] });
    for (const [path, status] of Object.entries({ ...answers, modern: 307, chosen: 301 })) {
      expect([path, (await site.get(`/${path}`)).status]).toEqual([path, status]);
    }
  });

  test('cannot be set once the headers have left, which is a clear error', async () => {
    @Controller()
    class Late {
      @Get() late(@Res({ passthrough: true }) response) {
        (response.raw ?? response).write('head');
        return 'redirect:/next';
      }
    }
    const site = await start({ controllers: [Late] });
    await site.get('/').catch(() => {});
    expect(site.errors).toMatchObject([{ code: 'ALREADY_SENT', message: expect.stringContaining('Cannot redirect') }]);
  });
});

onBothPlatforms('the URL of a redirect', (start) => {
  test('may not be blank, and a host that is refused is named', async () => {
    const site = await start({
      routes: { '/': ({ body }) => new RedirectView(body.to) },
      options: { allowedRedirectHosts: ['good.test'] },
    });
    for (const to of ['', '  ', 'https://other.test/x', 'mailto:ann@good.test']) {
      expect(await site.post('/', { to })).toMatchObject({ status: 500, location: undefined });
    }
    expect(site.errors).toMatchObject([
      { code: 'INVALID_REDIRECT' },
      { code: 'INVALID_REDIRECT' },
      { code: 'REDIRECT_NOT_ALLOWED', message: expect.stringContaining('leads to "other.test"') },
      { code: 'REDIRECT_NOT_ALLOWED', message: expect.stringContaining('leads to "mailto:"') },
    ]);
  });

  test('is the fallback when the client gives blanks, a blob: URL, or one that escaping makes too long', async () => {
    const site = await start({ routes: { '/': ({ body }) => RedirectView.local(body.next, '/home') } });
    for (const next of ['  ', `blob:http://127.0.0.1:${site.port}/x`, `/${'é'.repeat(3000)}`]) {
      expect(await site.post('/', { next })).toMatchObject({ status: 302, location: '/home' });
    }
  });

  test('leads htmx where it would lead a browser', async () => {
    const site = await start({
      routes: { '/a/save': ({ body }) => new RedirectView(body.to) },
      options: { htmx: true },
    });
    const sent = async (to) => (await site.post('/a/save', { to }, { 'hx-request': 'true' })).headers['hx-redirect'];
    expect(await sent('https://other.test/x')).toBe('https://other.test/x');
    expect(await sent('next/')).toBe('/a/next/');
    expect(await sent('..//other.test/x')).toBe('/.//other.test/x');
  });

  test('has static attributes under the model, and no list that holds an object', async () => {
    const view = new RedirectView('/x', { attributes: { from: 'mail', tab: 'first' } });
    const model = { tab: 'second', mixed: [1, { toString: () => 'SECRET' }] };
    const site = await start({ routes: { '/': () => new ModelAndView(view, model) } });
    expect((await site.get('/')).location).toBe('/x?from=mail&tab=second');
  });

  test('has the model that a wrapping view chooses for it', async () => {
    const wrapping = { render: (_, exchange) => new RedirectView('/x').render({ chosen: 1 }, exchange) };
    const site = await start({ routes: { '/': () => new ModelAndView(wrapping, { withheld: 'SECRET' }) } });
    expect((await site.get('/')).location).toBe('/x?chosen=1');
  });

  test('takes a path variable only where the model has no value', async () => {
    @Controller()
    class Books {
      @Get('books/:id/:page') read() {}
      @Get('named/:id') named() {
        return new ModelAndView('redirect:/books/{id}', { id: undefined });
      }
      @Get('next/:id/:page') next() {
        return redirectTo(Books, 'read', { page: 2 });
      }
    }
    const site = await start({ controllers: [Books] });
    expect((await site.get('/named/7')).location).toBe('/books/7');
    expect((await site.get('/next/7/1')).location).toBe('/books/7/2');
  });
});

test('RedirectView refuses an unknown option, which a subclass may have', () => {
  class Signed extends RedirectView {}
  const options = { key: 'k', statusCode: 301 };
  expect(() => new RedirectView('/a', options)).toThrow('has no option "key"');
  expect(new Signed('/a', options).isRedirectView()).toBe(true);
});
