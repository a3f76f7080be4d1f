import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { Body, Controller, Post } from '@nestjs/common';
import ejs7 from 'ejs';
import ejs3 from 'ejs3';
import { expressEngine, FormException, FormView, ModelAndView, TemplateViewResolver } from 'nest-view-resolution';
import { inProduction, startApp } from '../support/app.js';
import { folder } from '../support/folder.js';

const open = (render, suffix, setup) =>
  startApp('express', {
    ...setup,
    options: (root) => ({
      helpers: true,
      resolvers: [new TemplateViewResolver({ root, suffix, engine: expressEngine(render) })],
    }),
  });

class Views {
  renderView(file, data, done) {
    ejs3.renderFile(file, data, done);
  }
  middleware(file, data, done) {
    ejs3.renderFile(file, data, done);
  }
}
const views = new Views();

function withoutDebugging(file, data, done) {
  data.compileDebug = false;
  ejs3.renderFile(file, data, done);
}

test.each([
  ["has the name of express-handlebars'", views.renderView.bind(views), '.html'],
  ["has the name of hbs's", views.middleware.bind(views), '.ejs'],
  ["reads like Pug's", withoutDebugging, '.html'],
  ['gives EJS the data as its options', (file, data, done) => ejs7.renderFile(file, data, data, done), '.ejs'],
])('no model sets an option through a function that %s', async (_, render, suffix) => {
  const model = { title: 'ok', delimiter: '?', openDelimiter: '[', settings: { 'view options': { delimiter: '?' } } };
  const routes = { '/': () => new ModelAndView('page', model) };
  const site = await open(render, suffix, { files: { [`page${suffix}`]: '<%= title %>' }, routes });
  expect((await site.get('/')).text).toBe('ok');
});

test('a function that takes no callback answers with what it returns', async () => {
  const engine = expressEngine((file, data) => ejs7.renderFile(file, data));
  expect(await engine.render(join(folder({ 'page.ejs': '<%= title %>' }), 'page.ejs'), { title: 'ok' })).toBe('ok');
}, 3000);

test('in production, an engine that is called directly reads a template only once', () =>
  inProduction(async () => {
    const engine = expressEngine(ejs7.renderFile);
    const file = join(folder({ 'page.ejs': 'ok' }), 'page.ejs');
    await engine.render(file, {});
    rmSync(file);
    expect(await engine.render(file, {})).toBe('ok');
  }));

test.each([
  ['EJS 3', ejs3],
  ['EJS 7', ejs7],
])('%s copies its data, so it reads the locale, but not the errors of a form', async (_, ejs) => {
  @Controller()
  class Forms {
    @Post('shown')
    @FormView('shown')
    shown(@Body() _body) {
      throw new FormException({ name: 'Missing' });
    }
    @Post('hidden')
    @FormView('plain')
    hidden(@Body() _body) {
      throw new FormException({ name: 'Missing' });
    }
  }
  const files = {
    'plain.ejs': `<%- include('parts/loop', { more: true }) %><%= locals.title %>`,
    'parts/loop.ejs': `<% if (more) { %><%- include("./loop.ejs", { more: false }) %>plain<% } %>`,
    'parts/language.ejs': '<%= locale %>',
    'included.ejs': `<%- include('parts/language') %>`,
    'computed.ejs': `<%- include('parts/loop'.replace('loop', 'language')) %>`,
    'indirect.ejs': `<%= locals['loc' + 'ale'] %>`,
    'parts/from-root.ejs': `<%- include('included') %>`,
    'shown.ejs': `<%= form.error('name') %>`,
  };
  const routes = { '/': ({ query }) => query.view };
  const site = await open(ejs.renderFile, '.ejs', { files, routes, controllers: [Forms] });
  const page = async (view) => {
    const { text, headers } = await site.get(`/?view=${view}`, { 'accept-language': 'de' });
    return [text, headers.vary];
  };
  for (const view of ['included', 'computed', 'indirect', 'parts/from-root']) {
    expect(await page(view)).toEqual(['de', 'Accept-Language']);
  }
  expect([(await site.post('/shown', {}, { accept: 'text/html' })).text, site.warnings]).toEqual(['Missing', []]);
  await site.post('/hidden', {}, { accept: 'text/html' });
  expect([await page('plain'), site.warnings.length]).toEqual([['plain', 'Accept-Language'], 1]);
});
