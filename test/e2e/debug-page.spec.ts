import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { Catch, ForbiddenException, InternalServerErrorException } from '@nestjs/common';
import { InternalResourceView, ModelAndView, ViewRenderer } from 'nest-view-resolution';
import { inProduction, onBothPlatforms } from '../support/app.js';
import { inDevelopment } from '../support/debug.js';

const HTML = { accept: 'text/html' };
const ATTACK = '<img src=x onerror=alert(1)>';

inDevelopment();

const fail = (error) => () => Promise.reject(error);
/** What a reader sees of a page. */
const textOf = ({ text }) =>
  text
    .replace(/<style>.*<\/style>/s, '')
    .replace(/<[^>]*>/g, '')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

const files = {
  'layout.njk': '<!doctype html>{% block main %}{% endblock %}',
  'page.njk': '{% extends "layout.njk" %}\n{% block main %}{% include "row.njk" %}{% endblock %}',
  'row.njk': `far above${'\n'.repeat(10)}<p>${ATTACK}</p>\n{{ book.title | uper }}\njust below`,
  'books/list.njk': '',
  'error.njk': 'Sorry: {{ status }}',
};
const routes = {
  '/page': () => new ModelAndView('page', { book: { title: 'Secret title' }, [ATTACK]: 1 }),
  '/missing': () => new ModelAndView('books/lst', { books: [] }),
  '/redirect': () => 'redirect:/books/{id}',
  '/forward': () => 'forward:/page',
  '/include': () => new InternalResourceView('/page', { alwaysInclude: true }),
  '/throws': fail(Object.assign(new TypeError(ATTACK, { cause: new Error('the database') }), { row: 'Secret row' })),
  '/throws-object': fail({ password: 'Secret password' }),
  '/throws-nothing': fail(undefined),
  '/forbidden': fail(new ForbiddenException()),
  '/chosen-500': fail(new InternalServerErrorException()),
};

onBothPlatforms('the error page of debug', (start) => {
  test('shows the fault, the way to it and the keys of the model, and nothing of the visitor', async () => {
    const { get, root, codes } = await start({ files, routes, options: { debug: true } });
    const headers = { ...HTML, cookie: 'sid=Secret-cookie', authorization: 'Bearer Secret-token' };
    const page = await get('/page?token=Secret-query', headers);
    expect(page).toMatchObject({ status: 500, type: 'text/html; charset=utf-8' });
    expect(page.headers['cache-control']).toBe('no-store');
    expect(page.text).toMatch(/<h1>filter not found: uper/);
    expect(page.text).toMatch(/<li data-line="12" class="fault"[^\n]*book\.title \| uper/);
    const text = textOf(page);
    expect(text).toContain(`${join(root, 'row.njk')}:12`);
    expect(text).toContain(`${join(root, 'page.njk')}:2 {% block main %}{% include "row.njk" %}`);
    expect(text).toContain('Did you mean "upper"? Correct the name, or add the filter');
    expect(text).toContain(`${join(root, 'page.njk')}:1 {% extends "layout.njk" %}`);
    expect(text).toContain('just below');
    expect(text).not.toContain('far above');
    expect(text).toContain(`Keys of the modelbook${ATTACK}`);
    expect(page.text).not.toMatch(/Secret|<img/);
    expect(codes()).toEqual(['TEMPLATE_ERROR']);
  });

  test("explains the library's other errors, and a handler's", async () => {
    const { get, root } = await start({ files, routes, options: { debug: true } });
    const missing = textOf(await get('/missing', HTML));
    expect(missing).toContain('Did you mean "books/list"?');
    expect(missing).toContain('Correct the view name');
    expect(missing).toContain(`Locations tried${join(root, 'books/lst.njk')}`);
    expect(missing).toContain('Keys of the modelbooks');
    expect(textOf(await get('/redirect', HTML))).toContain('MISSING_URI_VARIABLE');

    const thrown = await get('/throws', HTML);
    expect(textOf(thrown)).toContain(`TypeError: ${ATTACK}`);
    expect(textOf(thrown)).toMatch(/debug-page\.spec\.ts.*Caused by Error: the database/s);
    for (const page of [thrown, await get('/throws-object', HTML), await get('/throws-nothing', HTML)]) {
      expect(page).toMatchObject({ status: 500, type: 'text/html; charset=utf-8' });
      expect(page.text).not.toMatch(/Secret|<img/);
    }

    for (const path of ['/forward', '/include']) {
      const page = await get(path, HTML);
      expect(page.status).toBe(500);
      expect(textOf(page)).toMatch(new RegExp(`GET ${path} .*row.njk:12.*Keys of the model\\w*book`, 's'));
    }
  });

  test('leaves other clients, and the statuses that the application chose, as they are', async () => {
    const plain = await start({ files, routes, options: { debug: true } });
    expect((await plain.get('/page')).json()).toEqual({ statusCode: 500, message: 'Internal server error' });
    expect((await plain.get('/forbidden', HTML)).json()).toMatchObject({ statusCode: 403 });

    const { get } = await start({ files, routes, options: { debug: true, errorViews: true } });
    expect((await get('/forbidden', HTML)).text).toBe('Sorry: 403');
    expect((await get('/chosen-500', HTML)).text).toBe('Sorry: 500');
    expect((await get('/page', HTML)).text).toContain('filter not found');
  });

  test("appears when the layout of the application's error page is broken, or sharedModel is", async () => {
    const broken = { ...files, 'layout.njk': '\n{% if %}', 'error.njk': '{% extends "layout.njk" %}' };
    const sharedModel = ({ request }) => (request.url === '/page?shared' ? Promise.reject(new Error('No user')) : {});
    const { get, root } = await start({
      files: broken,
      routes,
      options: { debug: true, errorViews: true, sharedModel },
    });
    expect(textOf(await get('/page', HTML))).toContain(`${join(root, 'layout.njk')}:2:7`);
    expect((await get('/page?shared', HTML)).text).toContain('<h1>No user</h1>');
    const notFound = await get('/nowhere', HTML);
    expect(notFound.status).toBe(404);
    expect(textOf(notFound)).toMatch(/in your error page for status 404.*layout\.njk:2:7/s);
  });

  test('comes from sendErrorPage in a catch-all filter', async () => {
    @Catch()
    class CatchAll {
      catch(error, host) {
        const [request, response] = host.getArgs();
        return ViewRenderer.of(request).sendErrorPage(request, response, error);
      }
    }
    const before = (app) => app.useGlobalFilters(new CatchAll());
    const { get } = await start({ files, routes, before, options: { debug: true } });
    expect((await get('/page', HTML)).text).toContain('filter not found');
  });

  test('is off by default, and in production with a warning', async () => {
    const off = await start({ files, routes });
    expect((await off.get('/page', HTML)).json().message).toBe('Internal server error');
    await inProduction(async () => {
      const { get, warnings } = await start({ files, routes, options: { debug: true } });
      expect((await get('/page', HTML)).json().message).toBe('Internal server error');
      expect(warnings).toEqual([expect.stringContaining('"debug" is ignored')]);
    });
  });

  test('a misspelled name is logged once, and only under debug', async () => {
    const setup = { files: { 'a.njk': '{{ evnts }}' }, routes: { '/': () => new ModelAndView('a', { events: 1 }) } };
    const on = await start({ ...setup, options: { debug: true } });
    await on.get('/');
    await on.get('/');
    const off = await start(setup);
    await off.get('/');
    expect(on.warnings).toEqual([`${join(on.root, 'a.njk')}, line 1: "evnts" is not defined. Did you mean "events"?`]);
    expect(off.warnings).toEqual([]);
  });
});
