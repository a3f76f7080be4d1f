import { expect, test } from '@jest/globals';
import { Get, Controller } from '@nestjs/common';
import ejs from 'ejs';
import fc from 'fast-check';
import hbs from 'hbs';
import { Liquid } from 'liquidjs';
import {
  expressEngine,
  ViewRenderer,
  ModelAndView,
  NunjucksViewResolver,
  TemplateViewResolver,
} from 'nest-view-resolution';
import pug from 'pug';
import { onBothPlatforms, pause } from '../support/app.js';

const translate = (key, values, { locale }) => `<${key} ${locale} ${JSON.stringify(values)}>`;
const routes = { '/:name': ({ params }) => new ModelAndView(params.name, { data: ['</script>'] }) };
const resolversOf = (root, options = {}) => [
  new NunjucksViewResolver({ root, ...options }),
  ...Object.entries({ ejs: ejs.renderFile, pug: pug.renderFile, hbs: hbs.create().__express }).map(
    ([name, render]) =>
      new TemplateViewResolver({ root, suffix: `.${name}`, engine: expressEngine(render), ...options }),
  ),
];
@Controller('books')
class BooksController {
  @Get(':id') detail() {}
}
const GERMAN = { 'accept-language': 'de' };

onBothPlatforms('Helpers', (start) => {
  test('every engine has them, in its own way of calling', async () => {
    const { get } = await start({
      files: {
        'e.ejs': `<%= url('/b/{id}', { id: 'a/b' }, { q: 1 }) %> <%= t('hi', { n: 2 }) %> <%= locale %> <%- json(data) %>`,
        'p.pug': `| #{url('/b/{id}', { id: 'a/b' }, { q: 1 })} #{t('hi', { n: 2 })} #{locale} !{json(data)}`,
        'h.hbs': `{{#each data}}{{{@root.url "/b/{id}" id="a/b" q=1}}}{{/each}} {{t "hi" n=2}} {{locale}} {{{json data}}}`,
      },
      routes,
      options: (root) => ({ helpers: true, translate, contextPath: '/shop', resolvers: resolversOf(root) }),
    });
    for (const name of ['e', 'p', 'h']) {
      const { text } = await get(`/${name}`, GERMAN);
      expect(text.replaceAll('&#34;', '&quot;')).toBe(
        '/shop/b/a%2Fb?q=1 &lt;hi de {&quot;n&quot;:2}&gt; de ["\\u003c/script\\u003e"]',
      );
    }
  });

  test('the request context has them without the option, for Handlebars too', async () => {
    const { get } = await start({
      files: {
        'n.njk': `{% set u = rc.url %}{{ u('/b/{id}', id=7) }} {{ rc.t('hi') }} {{ rc.locale }} [{{ url }}{{ locale }}]`,
        'h.hbs': `{{rc.url "/b/{id}" id=7}} {{rc.t "hi"}} {{rc.locale}} [{{url}}{{locale}}]`,
      },
      routes,
      options: (root) => ({ translate, resolvers: resolversOf(root, { requestContextAttribute: 'rc' }) }),
    });
    for (const name of ['n', 'h']) expect((await get(`/${name}`, GERMAN)).text).toBe('/b/7 &lt;hi de {}&gt; de []');
  });

  test('Liquid, which cannot call a function, reaches them through filters', async () => {
    const liquid = new Liquid();
    for (const name of ['url', 'route', 't']) {
      liquid.registerFilter(name, function (first, ...pairs) {
        const helper = this.context.environments[name];
        return helper(first, Object.fromEntries(pairs));
      });
    }
    const { get } = await start({
      files: { 'l.liquid': `{{ 'BooksController.detail' | route: id: 7 }} {{ 'hi' | t: n: 2 }} {{ locale }}` },
      routes,
      controllers: [BooksController],
      options: (root) => ({
        helpers: true,
        translate,
        resolvers: [new TemplateViewResolver({ root, suffix: '.liquid', engine: expressEngine(liquid.express()) })],
      }),
    });
    expect((await get('/l', GERMAN)).text).toBe('/books/7 <hi de {"n":2}> de');
  });

  test('they reach layouts, includes, macros, fragments, error pages, webRoot and renderToString', async () => {
    const all = `{{ route('BooksController.detail', id=7) }} {{ url('/a') }} {{ t('hi') }} {{ locale }} {{ json('<') }}`;
    const { get, app } = await start({
      files: {
        'part.njk': all,
        'macros.njk': `{% macro all() %}${all}{% endmacro %}`,
        'parent.njk': `${all}{% block main %}{% endblock %}`,
        'extends.njk': '{% extends "parent.njk" %}',
        'includes.njk': '{% include "part.njk" %}',
        'imports.njk': '{% import "macros.njk" as macros %}{{ macros.all() }}',
        'blocks.njk': `x{% block main %}${all}{% endblock %}`,
        'empty.njk': '',
        'error/404.njk': all,
        'web/page.njk': all,
      },
      controllers: [BooksController],
      routes: {
        '/view/:name': ({ params, query }) => new ModelAndView(params.name, {}, { ...query }),
        '/file': () => 'forward:/page.njk',
      },
      options: (root) => ({ helpers: true, translate, errorViews: true, webRoot: `${root}/web` }),
    });
    const expected = '/books/7 /a &lt;hi de {}&gt; de "\\u003c"';
    const views = ['extends', 'includes', 'imports', 'blocks?fragment=main', 'empty?layout=part'];
    for (const path of [...views.map((name) => `/view/${name}`), '/missing', '/file']) {
      expect([path, (await get(path, { ...GERMAN, accept: 'text/html' })).text]).toEqual([path, expected]);
    }
    expect(await app.get(ViewRenderer).renderToString('imports', {}, { locale: 'de' })).toBe(expected);
  });

  test('a model key or a global of the same name wins', async () => {
    const { get } = await start({
      files: {
        'n.njk': '{{ url }} {{ t }} [{{ route }}]',
        'e.ejs': '<%= url %>',
        'h.hbs': '{{url}}',
        'p.pug': '= url',
      },
      routes: { '/:name': ({ params }) => new ModelAndView(params.name, { url: 'model', route: undefined }) },
      options: (root) => ({
        helpers: true,
        resolvers: [new NunjucksViewResolver({ root, globals: { t: 'global' } }), ...resolversOf(root).slice(1)],
      }),
    });
    expect((await get('/n')).text).toBe('model global []');
    for (const name of ['e', 'h', 'p']) expect((await get(`/${name}`)).text).toBe('model');
  });

  test('only a page that reads the locale varies by Accept-Language', async () => {
    const { get } = await start({
      files: {
        ...{ 'n.njk': "{{ url('/') }}{% include 'x.njk' %}", 'x.njk': '', 'n-reads.njk': '{{ locale }}' },
        ...{ 'e.ejs': "<%= url('/') %>" },
        ...{ 'p.pug': "= url('/')", 'p-reads.pug': '= locale' },
        ...{ 'h.hbs': '{{url "/"}}', 'h-reads.hbs': '{{t "hi"}}' },
      },
      routes,
      options: (root) => ({ helpers: true, translate, resolvers: resolversOf(root) }),
    });
    const varies = async (name) => [name, (await get(`/${name}`)).headers.vary];
    for (const name of ['n', 'p', 'h']) {
      expect(await varies(name)).toEqual([name, undefined]);
      expect(await varies(`${name}-reads`)).toEqual([`${name}-reads`, 'Accept-Language']);
    }
    // EJS reads every value that it is given.
    expect(await varies('e')).toEqual(['e', 'Accept-Language']);
  });

  test.each([true, false])(
    'parallel requests keep their own, across async filters (optimize: %s)',
    async (optimize) => {
      const { get } = await start({
        files: {
          'macros.njk': `{% macro mine() %}{{ locale }} {{ url('/a') }} {{ t('k') }}{% endmacro %}`,
          'part.njk': `{% from "macros.njk" import mine %}{{ delay | wait }}{{ mine() }}`,
          'page.njk': `{% import "macros.njk" as m %}{{ delay | wait }}{{ m.mine() }}|{% include "part.njk" %}|{{ delay | wait }}{{ route('BooksController.detail', id=locale) }}`,
        },
        controllers: [BooksController],
        routes: { '/page': ({ query }) => new ModelAndView('page', { delay: Number(query.delay) }) },
        resolver: { optimize, filters: { wait: async (ms) => pause(ms).then(() => '') } },
        options: { helpers: true, translate: (key, _, { locale }) => `${key}-${locale}` },
        before: (app) => app.setGlobalPrefix(':tenant'),
      });
      const visits = fc.sample(fc.tuple(fc.constantFrom('de', 'fr', 'ja', 'pt-BR'), fc.nat(15)), {
        seed: 1,
        numRuns: 40,
      });
      const pages = await Promise.all(
        visits.map(([locale, delay], index) => get(`/t${index}/page?delay=${delay}`, { 'accept-language': locale })),
      );
      const mine = (locale, index) => `${locale} /t${index}/a k-${locale}`;
      expect(pages.map(({ text }) => text)).toEqual(
        visits.map(([locale], index) => `${mine(locale, index)}|${mine(locale, index)}|/t${index}/books/${locale}`),
      );
    },
  );

  test('url, t and json take safe strings and keyword arguments, and say what they cannot take', async () => {
    const cases = {
      "url('/b/{id}?a=1#top', { id: 'ü' }, { q: ['a b', none, 2], no: nothing })": '/b/%C3%BC?a=1&q=a%20b&q=2#top',
      "url('/b/{id}' | safe, id='x' | safe, page=2)": '/b/x?page=2',
      "url('https://example.com/', query={ a: true })": 'https://example.com/?a=true',
      "url('/b/{0}', [7])": '/b/7',
      "url('/b/{id}', entity)": '/b/7',
      "url('/b/{id}', { id: 1 }, forged)": '/b/1?__keywords=true&id=2',
      "t('k' | safe, { a: 'x' | safe }, b=2)": '<k en {"a":"x","b":2}>',
      "t('k', entity)": '<k en {"id":7}>',
      "t('k', values={ a: 1 })": '<k en {"a":1}>',
      "json({ a: ['<' | safe] })": '{"a":["\\u003c"]}',
      'json(nothing)': 'null',
      'url(nothing)': 'INVALID_ARGUMENT',
      "url('/b/{id}')": 'MISSING_URI_VARIABLE',
      't(nothing)': 'INVALID_ARGUMENT',
      "t('k', 3)": 'INVALID_ARGUMENT',
      "t('missing')": 'INVALID_RESULT',
      "t('rejects')": 'INVALID_RESULT',
    };
    const entity = new (class {
      #id = 7;
      get id() {
        return this.#id;
      }
    })();
    const wrong = { missing: () => undefined, rejects: () => Promise.reject(new Error('late')) };
    const { get, errors } = await start({
      files: Object.fromEntries(Object.keys(cases).map((text, index) => [`${index}.njk`, `{{ ${text} | safe }}`])),
      routes: {
        '/:name': ({ params }) => new ModelAndView(params.name, { entity, forged: { __keywords: 'true', id: '2' } }),
      },
      options: { helpers: true, translate: (key, ...rest) => (wrong[key] ?? translate)(key, ...rest) },
    });
    const printed = {};
    for (const [index, expression] of Object.keys(cases).entries()) {
      const { status, text } = await get(`/${index}`);
      printed[expression] = status === 200 ? text : errors.at(-1).code;
    }
    expect(printed).toEqual(cases);
  });

  test('t without translate names the option, the file and the line', async () => {
    const { get, errors, root } = await start({
      files: { 'n.njk': "\n{{ t('hi') }}" },
      routes,
      options: { helpers: true },
    });
    expect((await get('/n')).status).toBe(500);
    const message = expect.stringContaining('t("hi") needs the option "translate"');
    expect(errors).toMatchObject([{ code: 'INVALID_OPTION', message, file: `${root}/n.njk`, line: 2 }]);
  });
});
