import { expect, test } from '@jest/globals';
import { Liquid } from 'liquidjs';
import { expressEngine, ModelAndView, TemplateViewResolver, ViewRenderer } from 'nest-view-resolution';
import { checkViews } from 'nest-view-resolution/testing';
import { onBothPlatforms, startApp } from '../support/app.js';
import { ENGINES } from '../support/express-engines.js';
import { printer } from '../support/expressions.js';

const GERMAN = { 'accept-language': 'de' };
const night = new Date('2025-03-01T23:30:00Z');
const routes = { '/:name': ({ params }) => new ModelAndView(params.name, { night, price: 1234.5, link: 'data:,' }) };

onBothPlatforms('t.date and t.number', (start) => {
  test("write in the request's locale and time zone, with no translate", async () => {
    const cases = {
      't.date(night)': '2.3.2025',
      "t.date(night, 'long')": '2. März 2025',
      "t.date(night, 'medium', timeStyle='short' | safe)": '02.03.2025, 00:30',
      "t.date(night, { timeStyle: 'short', timeZone: 'Asia/Tokyo' })": '08:30',
      "t.date(night.toJSON(), options={ timeStyle: 'short' })": '00:30',
      "t.date(night.getTime(), timeStyle='short')": '00:30',
      "t.date('2025-03-01T18:30-05:00', timeStyle='short')": '00:30',
      "t.date('2025-03-01 23:30', timeStyle='long')": '23:30:00 MEZ',
      "t.date(wrapped, 'long')": '2. März 2025',
      't.date(none) + t.date(nothing) + t.number(none) + t.number(nothing)': '',
      't.number(1234.5)': '1.234,5',
      't.number(0)': '0',
      "t.number(9.5, { style: 'currency', currency: 'EUR' })": '9,50 €',
      "t.number(0.25, style='percent')": '25 %',
      "t.number('9007199254740993.25')": '9.007.199.254.740.993,25',
      't.number(big)': '9.007.199.254.740.993',
      't.number(decimal)': '-12,5',
    };
    const model = {
      night,
      wrapped: { toJSON: () => night.toJSON() },
      big: 9007199254740993n,
      decimal: { toJSON: () => '-12.50' },
    };
    const { print, get } = await printer(start, { model, options: { timeZone: 'Europe/Berlin' } });
    expect(await print(Object.keys(cases), { headers: GERMAN })).toEqual(cases);
    expect(await get('/print/2')).toMatchObject({ text: '\nMarch 2, 2025', headers: { vary: 'Accept-Language' } });
  });

  test('a day, or a time with no offset, is the same in every zone', async () => {
    const cases = {
      "t.date('2025-03-01', 'long')": 'March 1, 2025',
      "t.date('2025-03-01', 'long', timeZone='Pacific/Pago_Pago')": 'March 1, 2025',
      "t.date('2025-03-01T23:30', 'short', timeStyle='short')": '3/1/25, 11:30 PM',
    };
    const { print } = await printer(start, { options: { timeZone: ({ headers }) => headers.zone } });
    for (const zone of ['Pacific/Kiritimati', 'America/Los_Angeles']) {
      expect(await print(Object.keys(cases), { headers: { zone } })).toEqual(cases);
    }
  });

  test('a locale that Intl does not know is written as the default locale', async () => {
    const { print } = await printer(start, { options: { defaultLocale: 'de' } });
    expect(await print(['t.number(1.5)'], { headers: { 'accept-language': 'xx' } })).toEqual({
      't.number(1.5)': '1,5',
    });
  });

  test("a wrong value or option is an error with the template's line", async () => {
    const cases = {
      "t.date('next week')": 'not "next week"',
      "t.date('03/01/2025')": 'The value of t.date()',
      "t.date('2025-02-30')": 'The value of t.date()',
      "t.date('2025-03-01T25:00')": 'The value of t.date()',
      't.date(invalid)': 'Invalid Date',
      'true | date': 'not true',
      "t.date(night, 'DD.MM.YYYY')": 'dateStyle',
      "t.date(night, timezone='UTC')": 'has no option "timezone". Did you mean "timeZone"?',
      "t.date(night, timeZone='Mars')": 'Mars',
      "t.number('')": 'not ""',
      "'1,5' | number": 'not "1,5"',
      't.number(0 / 0)': 'not NaN',
      't.number([1])': 'The value of t.number()',
      't.number(night)': 'The value of t.number()',
      't.number(1, 2)': 'The options of t.number()',
      "t.number(1, style='currency')": 'Currency code is required',
      "t.number(1, curency='EUR')": 'Did you mean "currency"?',
    };
    const { print, errors } = await printer(start, { model: { night, invalid: new Date(NaN) } });
    await print(Object.keys(cases));
    expect(errors).toMatchObject(
      Object.values(cases).map((text) => ({
        code: 'INVALID_ARGUMENT',
        line: 2,
        message: expect.stringContaining(text),
      })),
    );
  });

  test('every engine has the members of url and t, and so has the request context', async () => {
    const calls = (prefix) =>
      ["t.date(night, 'long')", 't.number(price)', 'url.current({ p: 2 })', 'url.safe(link)'].map(
        (call) => prefix + call.replace(/night|price|link/, (name) => (prefix === 'it.' ? prefix : '') + name),
      );
    const handlebars = (prefix) =>
      `{{${prefix}t.date night "long"}} {{${prefix}t.number price}} {{{${prefix}url.current p=2}}} {{${prefix}url.safe link}}`;
    const liquid = new Liquid();
    for (const [helper, member] of [
      ['url', 'current'],
      ['url', 'safe'],
      ['t', 'date'],
      ['t', 'number'],
    ]) {
      liquid.registerFilter(`${helper}_${member}`, function (value, ...pairs) {
        const named = Object.fromEntries(pairs);
        const call = this.context.environments[helper][member];
        return member === 'current' ? call(named) : call(value, named);
      });
    }
    const files = {
      'a.ejs': calls('')
        .map((call) => `<%= ${call} %>`)
        .join(' '),
      'b.pug': `| ${calls('')
        .map((call) => `#{${call}}`)
        .join(' ')}`,
      'c.eta': calls('it.')
        .map((call) => `<%= ${call} %>`)
        .join(' '),
      'd.hbs': handlebars(''),
      'e.handlebars': handlebars(''),
      'f.hbs': handlebars('rc.'),
      'g.liquid': `{{ night | t_date: dateStyle: 'long' }} {{ price | t_number }} {{ nil | url_current: p: 2 }} {{ link | url_safe }}`,
    };
    const engines = ['EJS 7', 'Pug', 'Eta', 'hbs', 'express-handlebars'].map((name) => ENGINES[name]);
    const resolversOf = (root) =>
      [...engines, { extension: 'liquid', create: () => liquid.express() }].map(
        ({ extension, create }) =>
          new TemplateViewResolver({
            root,
            suffix: `.${extension}`,
            layout: false,
            requestContextAttribute: 'rc',
            engine: expressEngine(create(root)),
          }),
      );
    const { get } = await start({
      files: { ...files, 'partials/none.hbs': '' },
      routes,
      options: (root) => ({ helpers: true, resolvers: resolversOf(root) }),
    });
    for (const name of 'abcdefg') {
      expect((await get(`/${name}?p=1`, GERMAN)).text).toBe(`1. März 2025 1.234,5 /${name}?p=2 about:invalid`);
    }
  });
});

const FILES = {
  'macros.njk': `{% macro money(value) %}{{ value | number(minimumFractionDigits=2) }}{% endmacro %}`,
  'page.njk': `{% from "macros.njk" import money %}{% set t = 1 %}{{ night | date('long') }} {{ money(price) }}`,
};

test.each([
  ['optimized', { resolver: { optimize: true } }],
  ['not optimized', { resolver: { optimize: false } }],
  ['under debug', { debug: true }],
])('Nunjucks has the filters date and number, in macros too, whatever "t" is (%s)', async (_, { resolver, debug }) => {
  const { app } = await startApp('express', { files: FILES, resolver, options: { helpers: true, debug } });
  const text = await app.get(ViewRenderer).renderToString('page', { night, price: 1234.5 }, { locale: 'de' });
  expect(text).toBe('1. März 2025 1.234,50');
  expect(await checkViews(app)).toEqual([]);
});

test.each([
  ['the option "filters"', { filters: { date: () => 'mine' } }],
  ['an async filter', { filters: { date: async () => 'mine' } }],
  ['configure, if there is none', { configure: (env) => env.filters.date ?? env.addFilter('date', () => 'mine') }],
  [
    'a getFilter that falls back',
    { configure: (env) => (env.getFilter = (name) => env.filters[name] ?? { date: () => 'mine' }[name] ?? env.fail()) },
  ],
])("the application's own date filter wins, from %s", async (_, resolver) => {
  const { get } = await startApp('express', { files: FILES, routes, resolver, options: { helpers: true } });
  expect((await get('/page')).text).toBe('mine 1,234.50');
});

test('without helpers, the filters are not found, by a page or by checkViews', async () => {
  const { app, get, errors } = await startApp('express', { files: FILES, routes });
  expect((await get('/page')).status).toBe(500);
  expect(errors).toMatchObject([
    { code: 'TEMPLATE_ERROR', message: expect.stringMatching(/filter not found: "date".*helpers/) },
  ]);
  expect((await checkViews(app)).map(({ message }) => message)).toEqual([
    expect.stringMatching(/^filter not found: "number".*helpers/),
    expect.stringMatching(/^filter not found: "date".*helpers/),
  ]);
});

test('an argument that would have no effect is an error', async () => {
  const cases = {
    "t.date(0, 'long', 'short')": 'INVALID_ARGUMENT',
    "t.number(2.5, {}, 'de')": 'INVALID_ARGUMENT',
    't.date(value=0)': 'INVALID_ARGUMENT',
    "5 | number(currency='EUR')": 'INVALID_ARGUMENT',
    "5 | number(unit='meter')": 'INVALID_ARGUMENT',
    "5 | number(style='decimal', currency='EUR')": '5',
    't.date(nothing)': '',
  };
  const { print } = await printer((setup) => startApp('express', setup));
  expect(await print(Object.keys(cases))).toEqual(cases);
});

test('t.date reads a time as PostgreSQL writes it', async () => {
  const { print } = await printer((setup) => startApp('express', setup));
  expect(Object.values(await print(["t.date('2025-03-01 10:00:00.123456+01', timeStyle='short')"]))).toEqual([
    '9:00 AM',
  ]);
});
