import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { Controller, Post } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import ejs from 'ejs';
import {
  expressEngine,
  FormException,
  FormView,
  ModelAndView,
  TemplateViewResolver,
  ViewRenderer,
  ViewResolutionModule,
} from 'nest-view-resolution';
import { closeLater, onBothPlatforms } from '../support/app.js';
import { send } from '../support/client.js';
import { inDevelopment } from '../support/debug.js';
import { writeFiles } from '../support/folder.js';

const PATH = '/__nest-view-resolution/reload.js';
const TAG = /<script src="([^"]+)" data-page="(\w+)"[^>]*><\/script>/;
const options = { debug: true };

inDevelopment();

const files = {
  'page.njk': '<!-- Hi -->\n<!DOCTYPE html><body>{% block part %}{% include "part.njk" %}{% endblock %}</body></html>',
  'part.njk': '<p>é</p>',
  'other.njk': '',
};
const page = (pageOptions) => () => new ModelAndView('page', {}, pageOptions);
const routes = {
  '/page': page({}),
  '/forward': () => 'forward:/page',
  '/latin': page({ headers: { 'Content-Type': 'text/html; charset=iso-8859-1' } }),
  '/nonce': page({
    headers: { 'Content-Security-Policy': "style-src 'nonce-a'; script-src 'nonce-b' 'strict-dynamic'" },
  }),
  '/part': () => 'part',
  '/fragment': page({ fragment: 'part' }),
  '/text': page({ headers: { 'Content-Type': 'text/plain' } }),
  '/download': page({ headers: { 'Content-Disposition': 'attachment' } }),
  '/mail': async (request) => ({ html: await ViewRenderer.of(request).renderToString('page', {}, { request }) }),
};

/** Opens a page, and gives a function that asks about it as its script does. */
async function open({ get }, path) {
  const [, url, id] = TAG.exec((await get(path, { accept: 'text/html' })).text);
  return async () => (await get(`${url}?page=${id}`)).text;
}

onBothPlatforms('live reload', (start, platform) => {
  test('only whole HTML documents get the script, once', async () => {
    const { get } = await start({ files, routes, options });
    for (const path of ['/page', '/forward']) {
      expect((await get(path)).text.replace(TAG, '[tag]')).toMatch(/<body><p>é<\/p>\[tag\]<\/body><\/html>$/);
    }
    expect((await get('/latin')).bytes.toString('latin1').replace(TAG, '[tag]')).toContain('<p>é</p>[tag]</body>');
    expect((await get('/nonce')).text).toContain(' nonce="b"');
    for (const path of ['/part', '/fragment', '/text', '/download', '/mail']) {
      expect((await get(path)).text).toMatch(/^(?!.*script).*<p>é<\/p>/s);
    }
  });

  test('a page goes stale when a file that it used changes, or a template comes or goes', async () => {
    const site = await start({ files, routes, options });
    const after = async (change) => {
      const ask = await open(site, '/forward');
      change();
      return ask();
    };
    const write = (changed) => () => writeFiles(site.root, changed);
    expect(await after(write({ 'other.njk': 'edited', '.#page.njk': '', 'page.njk~': '' }))).toBe('fresh');
    expect(await after(write({ 'part.njk': 'edited' }))).toBe('stale');
    expect(await after(write({ 'winter/page.njk': '' }))).toBe('stale');
    expect(await after(() => rmSync(join(site.root, 'other.njk')))).toBe('stale');
  });

  test('an error page goes stale when the missing file appears, whatever its suffix', async () => {
    const site = await start({ files: { 'page.njk': '{% include "icon.svg" %}' }, routes, options });
    const ask = await open(site, '/page');
    expect(await ask()).toBe('fresh');
    writeFiles(site.root, { 'icon.svg': '' });
    expect(await ask()).toBe('stale');
  });

  test("another engine's page goes stale with its layout", async () => {
    const engine = expressEngine(ejs.renderFile);
    const site = await start({
      files: { 'page.ejs': 'Hi', 'layout.ejs': '<html><%- body %></html>' },
      routes,
      options: (root) => ({
        debug: true,
        resolvers: [new TemplateViewResolver({ root, engine, suffix: '.ejs', layout: 'layout' })],
      }),
    });
    const ask = await open(site, '/page');
    expect(await ask()).toBe('fresh');
    writeFiles(site.root, { 'layout.ejs': '<html>' });
    expect(await ask()).toBe('stale');
  });

  test("it is served below the global prefix, and the application's middleware and log never see it", async () => {
    const seen = [];
    const before = (app) => app.setGlobalPrefix('shop').use((request, _, next) => next(void seen.push(request.url)));
    const logged = [];
    const fastify = { logger: { level: 'info', stream: { write: (line) => logged.push(line) } } };
    const site = await start({ files, routes, options, before, fastify });
    expect(TAG.exec((await site.get('/shop/page')).text)[1]).toBe(`/shop${PATH}`);
    expect((await site.get(`/shop${PATH}`)).type).toBe('text/javascript; charset=utf-8');
    expect((await site.get(`/shop${PATH}?page=unknown`)).text).toBe('stale');
    expect(seen).toEqual(['/shop/page']);
    expect(logged.filter((line) => /reload|"level":[45]0/.test(line))).toEqual([]);
  });

  test('a form that is refused through a forward gets the script once', async () => {
    @Controller()
    class FormController {
      @Post('save')
      @FormView('forward:/page')
      save() {
        throw new FormException({ title: 'Taken' });
      }
    }
    const { post } = await start({
      files,
      routes,
      controllers: [FormController],
      options: { ...options, helpers: true },
    });
    const { status, text } = await post('/save', {}, { accept: 'text/html' });
    expect(status).toBe(422);
    expect(text.match(/data-method="\w+"/g)).toEqual(['data-method="POST"']);
  });

  test('it is served in a testing module too', async () => {
    const imports = [ViewResolutionModule.forRoot(options)];
    const adapter = platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();
    const app = closeLater((await Test.createTestingModule({ imports }).compile()).createNestApplication(adapter));
    await app.listen(0, '127.0.0.1');
    expect((await send(app.getHttpServer().address().port, `${PATH}?page=unknown`)).text).toBe('stale');
  });

  test('without debug there is no script and no route', async () => {
    const { get } = await start({ files, routes });
    expect((await get('/page')).text).toBe('<!-- Hi -->\n<!DOCTYPE html><body><p>é</p></body></html>');
    expect((await get(PATH)).status).toBe(404);
  });
});
