import { expect, test } from '@jest/globals';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import express from 'express';
import { ModelAndView, NunjucksViewResolver, ViewRenderer, ViewResolutionModule } from 'nest-view-resolution';
import { closeLater, controllerOf } from '../support/app.js';
import { send } from '../support/client.js';
import { folder } from '../support/folder.js';

/** Starts an application for each name on one Express server. The name is its global prefix, but `main` has none. */
async function startOnOneServer(names) {
  const server = express();
  const applications = [];
  for (const name of names) {
    const resolvers = [new NunjucksViewResolver({ root: folder({ 'page.njk': name, 'error.njk': `${name} error` }) })];
    const text = (request) => ViewRenderer.of(request).renderToString('page');
    @Module({
      imports: [ViewResolutionModule.forRoot({ handlers: 'explicit', errorViews: true, resolvers })],
      controllers: [
        controllerOf({ '/page': () => new ModelAndView('page'), '/text': text, [`/${name}-health`]: text }),
      ],
    })
    class AppModule {}
    const app = closeLater(await NestFactory.create(AppModule, new ExpressAdapter(server), { logger: false }));
    if (name !== 'main') app.setGlobalPrefix(name, { exclude: [`${name}-health`] });
    applications.push(await app.init());
  }
  await applications[0].listen(0, '127.0.0.1');
  const { port } = applications[0].getHttpServer().address();
  const answer = async (path) => {
    const { status, text } = await send(port, path, { headers: { accept: 'text/html' } });
    return `${status} ${text}`;
  };
  return (...paths) => Promise.all(paths.map(answer));
}

test('two applications with global prefixes and errorViews can share one Express server', async () => {
  const get = await startOnOneServer(['shop', 'admin']);
  const answers = await get('/admin/page', '/shop/page', '/admin/absent', '/absent');
  expect(answers).toEqual(['200 admin', '200 shop', '404 admin error', '404 shop error']);
});

test('ViewRenderer.of gives the renderer of the application that a path belongs to', async () => {
  const get = await startOnOneServer(['shop', 'admin', 'main']);
  expect(await get('/shop/text?a=1', '/admin/text', '/text')).toEqual(['200 shop', '200 admin', '200 main']);
  expect(await get('/admin-health', '/absent')).toEqual(['200 admin', '404 main error']);
});
