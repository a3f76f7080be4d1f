import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, jest, test } from '@jest/globals';
import { Controller, Get, Query, Render } from '@nestjs/common';
import ejs from 'ejs';
import hbs from 'hbs';
import { expressEngine, RenderView, TemplateViewResolver } from 'nest-view-resolution';
import pug from 'pug';
import { pause, startApp } from '../support/app.js';
import { ENGINES, shout } from '../support/express-engines.js';
import { folder } from '../support/folder.js';

// nestjs-i18n requires Nest, which is ESM. Node can do that, but Jest must be handed the modules that it has imported.
for (const name of ['@nestjs/common', '@nestjs/core']) {
  const real = await import(name);
  jest.doMock(name, () => real);
}
const { AcceptLanguageResolver, I18nModule, I18nService } = createRequire(import.meta.url)('nestjs-i18n');

const EJS = {
  'books/list.ejs': `<%- include('../top') %>
<% for (const book of books) { -%>
  <%- include('../partials/book', { book }) %>
<% } -%>
<p><%= shout(title) %> <%= visitor %> <%= shared %> <%= settings.env %></p></main>
`,
  'top.ejs': '<title><%= title %> – <%= site %></title><main>',
  'partials/book.ejs': '<li><%= book %> at <%= site %></li>',
};
const HANDLEBARS = {
  page: `{{#each books}}
  {{> book}}
{{/each}}
<p>{{shout title}} {{visitor}} {{shared}} {{settings.env}}</p>
`,
  layout: '<title>{{title}} – {{site}}</title><main>{{{body}}}</main>\n',
  partial: '<li>{{this}} at {{@root.site}}</li>\n',
};

/** One page for each engine, with its own kind of layout, partial and helper. */
const TEMPLATES = {
  'EJS 3': EJS,
  'EJS 7': EJS,
  Pug: {
    'books/list.pug': `extends ../layout
block main
  each book in books
    include ../partials/book
  p #{shout(title)} #{visitor} #{shared} #{settings.env}
`,
    'layout.pug': 'title #{title} – #{site}\nmain\n  block main\n',
    'partials/book.pug': 'li #{book} at #{site}\n',
  },
  hbs: { 'books/list.hbs': HANDLEBARS.page, 'frame.hbs': HANDLEBARS.layout, 'partials/book.hbs': HANDLEBARS.partial },
  'express-handlebars': {
    'books/list.handlebars': HANDLEBARS.page,
    'layouts/main.handlebars': HANDLEBARS.layout,
    'partials/book.handlebars': HANDLEBARS.partial,
  },
  LiquidJS: {
    'books/list.liquid': `{% layout 'layout' %}
{% for book in books %}{% include 'partials/book' %}{% endfor %}
<p>{{ title | shout }} {{ visitor }} {{ shared }} {{ settings.env }}</p>
`,
    'layout.liquid': '<title>{{ title }} – {{ site }}</title><main>{% block %}{% endblock %}</main>\n',
    'partials/book.liquid': '<li>{{ book }} at {{ site }}</li>\n',
  },
  Eta: {
    'books/list.eta': `<% layout('/layout') %>
<% for (const book of it.books) { %>
  <%~ include('/partials/book', { book }) %>
<% } %>
<p><%= it.shout(it.title) %> <%= it.visitor %> <%= it.shared %> <%= it.settings.env %></p>
`,
    'layout.eta': '<title><%= it.title %> – <%= it.site %></title><main><%~ it.body %></main>\n',
    'partials/book.eta': '<li><%= it.book %> at <%= it.site %></li>\n',
  },
};

function controllerWith(decorator) {
  @Controller()
  class Books {
    @Get()
    @decorator('books/list')
    async list(@Query('delay') delay) {
      if (delay) await pause(Number(delay));
      return { title: 'Q&A', books: ['<Emma>', 'Père Goriot'] };
    }
  }
  return Books;
}

/**
 * The same site three times: with `@Render` on Express, and with this library on Express and on Fastify.
 * Fastify has no `app.locals` or `app.set()`, so there `attributes` and the engine's `settings` stand for them.
 */
async function startThree({
  files,
  extension,
  create,
  locals = {},
  settings = {},
  imports = undefined,
  attributes = {},
}) {
  const root = folder(files);
  const setUpExpress = (app) => {
    for (const [key, value] of Object.entries(locals)) app.setLocal(key, value);
    for (const [key, value] of Object.entries(settings)) app.set(key, value);
  };
  const common = (platform) => ({
    root,
    imports: imports?.(root, platform),
    configure: (consumer) =>
      consumer
        .apply((_request, response, next) => {
          response.locals = Object.assign(response.locals ?? {}, { visitor: 'Zoë', shared: 'request' });
          next();
        })
        .forRoutes('{*path}'),
  });
  const resolver = (options, values) =>
    new TemplateViewResolver({
      root,
      suffix: `.${extension}`,
      engine: expressEngine(create(root), options),
      attributes: values,
    });
  const ours = (platform) => ({ ...common(platform), controllers: [controllerWith(RenderView)] });
  return {
    render: await startApp('express', {
      ...common('express'),
      module: [],
      controllers: [controllerWith(Render)],
      before(app) {
        setUpExpress(app);
        app.engine(extension, create(root));
        app.setViewEngine(extension);
        app.setBaseViewsDir(root);
      },
    }),
    express: await startApp('express', {
      ...ours('express'),
      options: { handlers: 'explicit', resolvers: [resolver({}, {})] },
      before: setUpExpress,
    }),
    fastify: await startApp('fastify', {
      ...ours('fastify'),
      options: { handlers: 'explicit', resolvers: [resolver({ settings }, attributes)] },
    }),
  };
}

test.each(Object.keys(ENGINES))('%s gives the bytes that @Render gives', async (name) => {
  const { render, ...ours } = await startThree({
    ...ENGINES[name],
    files: TEMPLATES[name],
    locals: { site: 'Marginalia', shared: 'application', title: 'application', shout },
    attributes: { site: 'Marginalia', title: 'application', shout },
    settings: name === 'hbs' ? { 'view options': { layout: 'frame' } } : {},
  });
  const expected = await render.get('/');
  expect(expected.text).toMatch(/^<title>Q&amp;A – Marginalia<\/title><main>\s*<li>&lt;Emma&gt; at Marginalia<\/li>/);
  expect(expected.text).toContain(`<p>Q&amp;A! Zoë request ${process.env.NODE_ENV}</p>`);
  for (const site of Object.values(ours)) {
    expect(await site.get('/')).toMatchObject({ status: 200, type: expected.type, bytes: expected.bytes });
    expect(site.warnings).toEqual([]);
  }
});

const GREETINGS = { en: 'Hello', de: 'Grüß Gott', fr: 'Bonjour' };

test.each([
  ['hbs', hbs.__express, '{{t "site.greeting"}} {{title}}'],
  ['ejs', ejs.renderFile, '<%= t("site.greeting", i18nLang) %> <%= title %>'],
  ['pug', pug.__express, '| #{t("site.greeting", i18nLang)} #{title}'],
])(
  'nestjs-i18n with %s answers requests in several languages at once as @Render answers each',
  async (extension, engine, page) => {
    const messages = Object.entries(GREETINGS).map(([language, greeting]) => [
      `i18n/${language}/site.json`,
      JSON.stringify({ greeting }),
    ]);
    // On Fastify, nestjs-i18n cannot put `t` in app.locals for EJS and Pug, so the application provides it.
    const ownT = extension !== 'hbs';
    const { render, ...ours } = await startThree({
      files: { [`books/list.${extension}`]: page, ...Object.fromEntries(messages) },
      extension,
      create: () => engine,
      imports: (root, platform) => [
        I18nModule.forRoot({
          fallbackLanguage: 'en',
          loaderOptions: { path: join(root, 'i18n') },
          resolvers: [AcceptLanguageResolver],
          viewEngine: ownT && platform === 'fastify' ? undefined : extension,
        }),
      ],
      attributes: ownT ? { t: (key, lang) => ours.fastify.app.get(I18nService).t(key, { lang }) } : {},
    });

    const languages = Object.keys(GREETINGS);
    const expected = [];
    for (const language of languages) expected.push((await render.get('/', { 'accept-language': language })).text);
    expect(expected).toEqual(Object.values(GREETINGS).map((greeting) => `${greeting} Q&amp;A`));
    for (const site of Object.values(ours)) {
      // Each handler finishes after the later requests have begun.
      const pages = languages.map((language, at) =>
        site.get(`/?delay=${60 - 20 * at}`, { 'accept-language': language }),
      );
      expect((await Promise.all(pages)).map(({ text }) => text)).toEqual(expected);
    }
  },
);
