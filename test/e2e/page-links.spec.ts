import { expect, test } from '@jest/globals';
import { Controller, Get, Post } from '@nestjs/common';
import { ObjectId } from 'bson';
import { FormException, FormView, ModelAndView, redirectTo, ViewRenderer } from 'nest-view-resolution';
import { onBothPlatforms, startApp } from '../support/app.js';
import { printer } from '../support/expressions.js';

const HTML = { accept: 'text/html' };

@Controller('books')
class BooksController {
  @Get() list() {}
  @Get(':id') detail() {}
}

test.each([true, false])(
  "Fastify's rewriteUrl leaves url.current and flashes the visitor's URL (middleware: %s)",
  async (uses) => {
    const link = '{{ url.current(page=2) | safe }} {{ notice }}{{ path }}';
    const site = await startApp('fastify', {
      files: { 'page.njk': link, 'error.njk': link },
      routes: {
        '/page': () => 'page',
        '/forward': () => 'forward:/page',
        '/save': () => new ModelAndView('redirect:/de/page?a=1', {}, { flash: { notice: 'Saved' } }),
      },
      options: { helpers: true, errorViews: true, flash: { secret: 'a secret of at least 32 characters' } },
      fastify: { rewriteUrl: ({ url }) => url.replace(/^\/de(.*)/, '$1&lang=de') },
      before: (app) => uses && app.use((_request, _response, next) => next()),
    });
    const visitor = site.visitor();
    await visitor.get('/save');
    expect((await visitor.get('/de/page?a=1', HTML)).text).toBe('/de/page?a=1&page=2 Saved');
    expect((await visitor.get('/de/forward?a=1', HTML)).text).toBe('/de/forward?a=1&page=2 ');
    expect((await visitor.get('/de/absent?a=1', HTML)).text).toBe('/de/absent?a=1&page=2 /de/absent');
  },
);

onBothPlatforms('url.current', (start) => {
  test('replaces, adds and removes query values, and leaves the others as they were sent', async () => {
    const cases = {
      'url.current()': '?q=a+b&tag=x&page=2&tag=y&f%5Ba%5D=%E4&flag',
      'url.current(page=3)': '?q=a+b&tag=x&page=3&tag=y&f%5Ba%5D=%E4&flag',
      'url.current({ page: none, flag: nothing })': '?q=a+b&tag=x&tag=y&f%5Ba%5D=%E4',
      "url.current(tag=['ü', '&#'], sort='new' | safe)":
        '?q=a+b&tag=%C3%BC&tag=%26%23&page=2&f%5Ba%5D=%E4&flag&sort=new',
      "url.current({ 'f[a]': 0, page: 1 }, page=9)": '?q=a+b&tag=x&page=9&tag=y&f%5Ba%5D=0&flag',
      "url.current(changes={ q: none, tag: [], page: none, 'f[a]': none, flag: none })": '',
    };
    const { print } = await printer(start);
    const printed = await print(Object.keys(cases), { query: '?q=a+b&tag=x&page=2&tag=y&f%5Ba%5D=%E4&flag' });
    expect(Object.values(printed).map((url) => url.replace(/^\/print\/\d+/, ''))).toEqual(Object.values(cases));
    expect(await print(['url.current(3)', 'url.current(a={})'])).toEqual({
      'url.current(3)': 'INVALID_ARGUMENT',
      'url.current(a={})': 'INVALID_ARGUMENT',
    });
    expect(Object.values(await print(['url.current({ a: 1 }, { b: 2 })']))).toEqual(['INVALID_ARGUMENT']);
  });

  test('is what the visitor sees behind a proxy, after a forward, on a refused form and on an error page', async () => {
    @Controller('form')
    class FormController {
      @Post()
      @FormView('forward:/page?inner=1')
      save() {
        throw new FormException({ name: 'No' });
      }
    }
    const link = '{{ url.current(lang="de") | safe }}';
    const { get, send } = await start({
      files: { 'page.njk': `${link}{% if form.submitted %} refused{% endif %}`, 'error.njk': link },
      controllers: [FormController],
      routes: { '/page': () => 'page', '/forward': () => 'forward:/page?inner=1' },
      options: { helpers: true, errorViews: true, contextPath: '/outer/shop' },
      before: (app) => app.setGlobalPrefix('shop'),
    });
    for (const path of ['/page', '/forward', '/missing']) {
      expect((await get(`/shop${path}?a=1`, HTML)).text).toBe(`/outer/shop${path}?a=1&lang=de`);
    }
    const headers = { ...HTML, 'content-type': 'application/x-www-form-urlencoded' };
    const refused = await send('/shop/form?a=1', { method: 'POST', headers, body: 'name=x' });
    expect([refused.status, refused.text]).toEqual([422, '/outer/shop/form?a=1&lang=de refused']);
  });

  test('never leaves the site, whatever path was asked for', async () => {
    const { get } = await start({
      files: { 'error.njk': '{{ url.current(page=2) | safe }}' },
      options: { helpers: true, errorViews: true },
    });
    const paths = {
      '//elsewhere.test/a': '//elsewhere.test/a',
      '///elsewhere.test': '///elsewhere.test',
      '/\\elsewhere.test': '/%5Celsewhere.test',
      '/.//elsewhere.test': '//elsewhere.test',
      '/a"><b': '/a%22%3E%3Cb',
      'http://elsewhere.test//x': '//x',
    };
    for (const [asked, path] of Object.entries(paths)) {
      const { text } = await get(asked, HTML);
      expect(new URL(text, 'https://shop.test/deep/page').href).toBe(`https://shop.test${path}?page=2`);
    }
  });

  test('needs a request in renderToString', async () => {
    const { app, get } = await start({
      files: { 'page.njk': '{{ url.current(page=2) }}' },
      routes: {
        '/forward': () => 'forward:/text',
        '/text': async (request) => ({ text: await ViewRenderer.of(request).renderToString('page', {}, { request }) }),
      },
      options: { helpers: true },
    });
    expect((await get('/text?page=1')).json()).toEqual({ text: '/text?page=2' });
    expect((await get('/forward')).json()).toEqual({ text: '/forward?page=2' });
    await expect(app.get(ViewRenderer).renderToString('page')).rejects.toMatchObject({ code: 'REQUEST_REQUIRED' });
  });
});

onBothPlatforms('url.safe', (start) => {
  test('keeps a link that a browser only follows, and gives about:invalid for any other', async () => {
    const kept = [
      'https://a.test/?a=1&b=ü',
      'HTTP://a.test',
      'mailto:a@a.test',
      'tel:+49-30',
      '//a.test',
      '/a:b',
      '#x',
      '',
    ];
    const refused = [
      ...['javascript:alert(1)', ' JaVaScRiPt:x', 'java\tscr\nipt:x', '\x01javascript:x', 'data:text/html,x'],
      ...['vbscript:x', 'blob:https://a.test/x', 'file:///a', 'https://', null, undefined, 7, ['/a']],
    ];
    const { get } = await start({
      files: {
        'page.njk': '{% for link in links %}{{ url.safe(link) | safe }}\n{% endfor %}{{ url.safe(markup | safe) }}',
      },
      routes: {
        '/': () => new ModelAndView('page', { links: [...kept, new URL('https://b.test'), ...refused], markup: '/">' }),
      },
      options: { helpers: true },
    });
    const expected = [...kept, 'https://b.test/', ...refused.map(() => 'about:invalid'), '/&quot;&gt;'];
    expect((await get('/')).text.split('\n')).toEqual(expected);
  });
});

onBothPlatforms('Values in links', (start) => {
  test('a keyword argument replaces that key of the query', async () => {
    const model = {
      filters: { page: 2, q: 'a' },
      map: new Map(Object.entries({ page: 2, q: 'a' })),
      search: new URLSearchParams('page=1&q=a&page=2'),
    };
    const cases = {
      "route('BooksController.list', query=filters, page=3)": '/books?q=a&page=3',
      "route('BooksController.list', {}, map, page=[3, 4])": '/books?q=a&page=3&page=4',
      "url('/books', query=search, page=3)": '/books?q=a&page=3',
      "url('/books', query=search)": '/books?page=1&q=a&page=2',
      "url('/books', query=filters, page=none)": '/books?q=a',
      "url('/books/{page}', query=filters, page=3)": '/books/3?page=2&q=a',
      "url('/x?page=1', page=2)": '/x?page=2',
      "url('/x?%70age=1&q=a+b&page=5#top', page=2)": '/x?q=a+b&page=2#top',
      "url('/x?page=1#top', page=none)": '/x#top',
      "url('/x?page={page}&&q', page=2, sort='a')": '/x?page=2&&q&sort=a',
      "url('/x?tag=a', {}, { tag: 'b' })": '/x?tag=a&tag=b',
    };
    const { print } = await printer(start, { model, controllers: [BooksController] });
    expect(await print(Object.keys(cases))).toEqual(cases);
  });

  test('the spellings that docs/links.md advises keep text as text', async () => {
    const cases = {
      "url('/b/{id}/c', id='')": '/b//c',
      '[text] | json | forceescape': '[&quot;\\u003cb\\u003e https://a.test/\\&quot;x&quot;]'.replaceAll('\\', '&#92;'),
      'text | escape | urlize': '&lt;b&gt; <a href="https://a.test/&quot;x">https://a.test/&quot;x</a>',
    };
    const { print } = await printer(start, { model: { text: '<b> https://a.test/"x' } });
    expect(await print(Object.keys(cases))).toEqual(cases);
  });

  const HEX = '65f1c0ffee0123456789abcd';
  const id = new ObjectId(HEX);
  const slug = { toJSON: () => 'a/b', toString: () => 'not this' };

  test('an object whose toJSON() is text stands for that text', async () => {
    const cases = {
      "route('BooksController.detail', { id: id }, { like: [id, slug] })": `/books/${HEX}?like=${HEX}&like=a%2Fb`,
      "route('BooksController.detail', id=slug, query=id)": `/books/a%2Fb?query=${HEX}`,
      "url('/b/{id}?s={slug}', id=id, slug=slug, again=id)": `/b/${HEX}?s=a%2Fb&again=${HEX}`,
      "url.current(after=id).split('?')[1]": `after=${HEX}`,
      "url('/b/{id}', id=entity)": 'MISSING_URI_VARIABLE',
      "url('/b', like=entity)": 'INVALID_ARGUMENT',
    };
    const model = { id, slug, entity: { toJSON: () => ({ id: 1 }) } };
    const { print, app } = await printer(start, { model, controllers: [BooksController] });
    expect(await print(Object.keys(cases))).toEqual(cases);
    expect(app.get(ViewRenderer).routeUrl(BooksController, 'detail', { id }, { slug })).toBe(
      `/books/${HEX}?slug=a%2Fb`,
    );
  });

  test('so it does in redirectTo, and in the placeholders of any redirect', async () => {
    const { get } = await start({
      controllers: [BooksController],
      routes: {
        '/to': () => redirectTo(BooksController, 'detail', { id, like: [id, slug], slug, book: { id } }),
        '/name': () => new ModelAndView('redirect:/books/{id}?s={slug}', { id, slug, other: slug }),
      },
    });
    expect((await get('/to')).location).toBe(`/books/${HEX}?like=${HEX}&like=a%2Fb&slug=a%2Fb`);
    expect((await get('/name')).location).toBe(`/books/${HEX}?s=a%2Fb`);
  });

  test('a plain redirect leaves it out of the query, and says so once', async () => {
    const model = { id, after: id, like: [id], page: 2, book: { id }, none: [] };
    const { get, warnings } = await start({ routes: { '/': () => new ModelAndView('redirect:/books/{id}', model) } });
    for (const { location } of [await get('/'), await get('/')]) expect(location).toBe(`/books/${HEX}?page=2`);
    expect(warnings).toEqual([
      expect.stringMatching(/leaves "after" out of its query.*placeholder/),
      expect.stringContaining('leaves "like" out'),
    ]);
  });

  test('an entity that refuses to be JSON does not fail a redirect', async () => {
    const user = {
      toJSON() {
        throw new Error('Never serialize a user');
      },
    };
    const { get, errors } = await start({
      controllers: [BooksController],
      routes: {
        '/to': () => redirectTo(BooksController, 'detail', { id: 7, user }),
        '/name': () => new ModelAndView('redirect:/books/{id}', { id: 7, user }),
      },
    });
    expect([(await get('/to')).location, (await get('/name')).location, errors]).toEqual(['/books/7', '/books/7', []]);
  });
});
