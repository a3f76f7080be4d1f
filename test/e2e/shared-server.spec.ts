import { expect, test } from '@jest/globals';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import express from 'express';
import { ModelAndView, NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';
import { closeLater, controllerOf } from '../support/app.js';
import { send } from '../support/client.js';
import { folder } from '../support/folder.js';

test('two applications with global prefixes and errorViews can share one Express server', async () => {
  const server = express();
  const applications = [];
  for (const name of ['shop', 'admin']) {
    const resolvers = [new NunjucksViewResolver({ root: folder({ 'page.njk': name, 'error.njk': `${name} error` }) })];
    @Module({
      imports: [ViewResolutionModule.forRoot({ handlers: 'explicit', errorViews: true, resolvers })],
      controllers: [controllerOf({ '/page': () => new ModelAndView('page') })],
    })
    class AppModule {}
    const app = closeLater(await NestFactory.create(AppModule, new ExpressAdapter(server), { logger: false }));
    applications.push(await app.setGlobalPrefix(name).init());
  }
  await applications[0].listen(0, '127.0.0.1');
  const answers = [];
  for (const path of ['/admin/page', '/shop/page', '/admin/absent', '/absent']) {
    const { status, text } = await send(applications[0].getHttpServer().address().port, path, {
      headers: { accept: 'text/html' },
    });
    answers.push(`${status} ${text}`);
  }
  expect(answers).toEqual(['200 admin', '200 shop', '404 admin error', '404 shop error']);
});
