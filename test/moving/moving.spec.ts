// The application of docs/moving-from-render.md, and its other recipes.
import 'reflect-metadata';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fastifyView from '@fastify/view';
import { afterAll, expect, test } from '@jest/globals';
import { Controller, Get, Logger, Render } from '@nestjs/common';
import Handlebars from 'handlebars';
import hbs from 'hbs';
import { expressEngine, RenderView, TemplateViewResolver } from 'nest-view-resolution';
import { closeLater, startApp } from '../support/app.js';
import { visitor } from '../support/client.js';

const HERE = resolve('test/moving');
const GUIDE = readFileSync('docs/moving-from-render.md', 'utf8');
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

Logger.overrideLogger(false);
process.env.SECRET = 'a secret of at least thirty-two characters';
afterAll(() => void delete process.env.SECRET);

/** What a visitor sees of each step. A redirect's body is left out, as no browser shows it. */
async function visit(version) {
  // Both versions find their templates under the working directory.
  const start = process.cwd();
  process.chdir(HERE);
  try {
    const app = closeLater(await (await import(`./${version}.js`)).createApp());
    await app.listen(0, '127.0.0.1');
    const { get, request } = visitor(app.getHttpServer().address().port);
    const answers = [
      await get('/books'),
      await request('POST', '/books', FORM, 'title='),
      await request('POST', '/books', FORM, 'title=Q%26A'),
      await get('/books'),
      await get('/books'),
      await get('/books/latest'),
      await get('/books/2'),
      await get('/books/3'),
      await get('/nowhere'),
    ];
    return answers.map(({ status, location, type, text }) =>
      location ? { status, location } : { status, type, text },
    );
  } finally {
    process.chdir(start);
  }
}

test('the application answers the same before and after the move', async () => {
  const before = await visit('before');
  expect(before.map(({ status }) => status)).toEqual([200, 422, 302, 200, 200, 302, 200, 404, 404]);
  expect(before[3].text).toMatch(/<title>Marginalia<[^]*Added Q&amp;A/);
  expect(before[4].text).not.toContain('Added');
  expect(await visit('after')).toEqual(before);
});

test.each(['before.ts', 'after.ts', 'views/layout.hbs', 'views/books/list.hbs'])(
  'the guide shows %s as it is',
  (file) => {
    expect(GUIDE).toContain(readFileSync(join(HERE, file), 'utf8'));
  },
);

test('Handlebars on Fastify gives the bytes that @fastify/view gives', async () => {
  const files = {
    'page.hbs': '{{> site-header}} {{shout title}}\n',
    'layouts/main.hbs': '<main>{{{body}}}</main>\n',
    'partials/site-header.hbs': '<h1>{{site}}</h1>',
  };
  const createHandlebars = () => {
    const handlebars = Handlebars.create();
    handlebars.registerHelper('shout', (text) => text.toUpperCase());
    return handlebars;
  };
  const controllerWith = (decorator) => {
    @Controller()
    class Pages {
      @Get()
      @decorator
      page() {
        return { title: 'q&a' };
      }
    }
    return Pages;
  };
  const after = await startApp('fastify', {
    files,
    controllers: [controllerWith(RenderView('page'))],
    options(root) {
      const handlebars = createHandlebars();
      handlebars.registerPartial('site-header', readFileSync(join(root, 'partials/site-header.hbs'), 'utf8'));
      const engine = expressEngine(hbs.create(handlebars).__express);
      const attributes = { site: 'Marginalia' };
      return {
        resolvers: [new TemplateViewResolver({ root, engine, suffix: '.hbs', layout: 'layouts/main', attributes })],
      };
    },
  });
  const before = await startApp('fastify', {
    module: [],
    controllers: [controllerWith(Render('page.hbs'))],
    before: (app) =>
      app.register(fastifyView, {
        engine: { handlebars: createHandlebars() },
        root: after.root,
        layout: 'layouts/main.hbs',
        defaultContext: { site: 'Marginalia' },
        options: { partials: { 'site-header': 'partials/site-header.hbs' } },
      }),
  });
  expect((await before.get('/')).text).toBe('<main><h1>Marginalia</h1> Q&amp;A\n</main>\n');
  expect((await after.get('/')).bytes).toEqual((await before.get('/')).bytes);
});
