// Prints the home page of an application that has no options at all.
import { Controller, Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ViewResolutionModule } from 'nest-view-resolution';

class Home {
  page() {
    return 'index';
  }
}
Get()(Home.prototype, 'page', Object.getOwnPropertyDescriptor(Home.prototype, 'page'));
Controller()(Home);

class App {}
Module({ imports: [ViewResolutionModule.forRoot()], controllers: [Home] })(App);

const app = await NestFactory.create(App, { logger: ['error'] });
await app.listen(0, '127.0.0.1');
process.stdout.write(await (await fetch(await app.getUrl())).text());
await app.close();
