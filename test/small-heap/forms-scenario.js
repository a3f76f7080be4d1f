// Run by forms.spec.ts in a process with a 64 MiB heap, against the built library. Prints what it saw as JSON.
import { executionAsyncId } from 'node:async_hooks';
import { Body, Controller, Module, Post, UseInterceptors, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { IsArray } from 'class-validator';
import { FormException, FormView, NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';

const [platform, root] = process.argv.slice(2);
const adapters = await import(`@nestjs/platform-${platform}`);
const { NoFilesInterceptor } = platform === 'express' ? adapters : await import('@nestjs/platform-fastify/multipart');

class Order {}
IsArray()(Order.prototype, 'items');

class Orders {
  save({ items }) {
    throw new FormException({ [`items.${Math.max(items.length - 1, 0)}`]: 'Sold out' });
  }
}
const descriptor = Object.getOwnPropertyDescriptor(Orders.prototype, 'save');
Reflect.defineMetadata('design:paramtypes', [Order], Orders.prototype, 'save');
Body(new ValidationPipe({ transform: true }))(Orders.prototype, 'save', 0);
for (const decorate of [Post(), FormView('form'), UseInterceptors(NoFilesInterceptor())]) {
  decorate(Orders.prototype, 'save', descriptor);
}
Controller()(Orders);

class App {}
const options = { handlers: 'explicit', helpers: true, resolvers: [new NunjucksViewResolver({ root })] };
Module({ imports: [ViewResolutionModule.forRoot(options)], controllers: [Orders] })(App);

const logged = [];
const logger = { log() {}, warn: (text) => logged.push(text), error: (error) => logged.push(String(error)) };
const app = await NestFactory.create(App, new (adapters.ExpressAdapter ?? adapters.FastifyAdapter)(), { logger });
if (platform === 'express') app.useBodyParser('urlencoded', { extended: true, limit: '1mb', parameterLimit: 1e5 });
await app.listen(0, '127.0.0.1');

const many = (count, name) => Array.from({ length: count }, (_, index) => [name(index), '']);
const forms = {
  'a far index': [['items[999999999]', 'x']],
  'far indexes in every row': many(1000, (index) => `items[${index + 1}000000000][999999999]`),
  'a length': [['items[length]', '999999999']],
  'a prototype': [['items[__proto__][length]', '999999999']],
  'many fields': many(20_000, (index) => `f${index}`),
  'one field many times': many(20_000, () => 'items'),
  'a deep name': [[`a${'[b]'.repeat(3000)}`, '']],
  'a name of brackets': [[`a${'['.repeat(10_000)}`, '']],
  'a name of dots': [['a.'.repeat(5000), '']],
  'dots in a bracket': [[`a[${'b.'.repeat(7000)}]`, '']],
  'dots in every bracket': many(1000, (index) => `a${index}[${'b.'.repeat(240)}]`),
  'dots in the names of file inputs': many(15, (index) => `a${index}${'.b'.repeat(7000)}`),
};

const answers = {};
for (const [name, fields] of Object.entries(forms)) {
  const multipart = new FormData();
  for (const [field, value] of fields.slice(0, 2000)) multipart.append(field, value);
  if (name.endsWith('file inputs')) for (const [field] of fields) multipart.set(field, new File([], ''));
  answers[name] = [];
  for (const body of [new URLSearchParams(fields), multipart]) {
    const response = await fetch(await app.getUrl(), { method: 'POST', body, headers: { accept: 'text/html' } });
    const text = await response.text();
    answers[name].push(response.status === 422 ? text : response.status);
  }
}

// A refused JSON body is read too, and there one key starts the name of every field below it.
const bodies = {
  'a long key': { ['k'.repeat(90_000)]: Array(900).fill({ a: 1 }) },
  'many empty lists': { ['k'.repeat(400)]: Array(30).fill(Array(1000).fill([])) },
};
for (const [name, body] of Object.entries(bodies)) {
  const headers = { accept: 'text/html', 'content-type': 'application/json' };
  answers[name] = (await fetch(await app.getUrl(), { method: 'POST', body: JSON.stringify(body), headers })).status;
}

// Promises have ids of their own only while async hooks are on.
const ids = await Promise.all([0, 1].map(() => Promise.resolve().then(executionAsyncId)));
console.log(JSON.stringify({ answers, logged, tracksPromises: ids[0] !== ids[1] }));
await app.close();
