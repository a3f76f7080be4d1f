// Run by small-heap.spec.ts in a process with a 64 MiB heap, against the built library. Prints what it saw as JSON.
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { All, Controller, Module, Req } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ModelAndView, NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';

const [platform, root] = process.argv.slice(2);
writeFileSync(join(root, 'huge.njk'), '');
truncateSync(join(root, 'huge.njk'), 2 ** 30);

const big = 'é'.repeat(2 ** 21);
const results = {
  name: () => big,
  url: () => `redirect:/${big}`,
  query: () => new ModelAndView('redirect:/', { big }),
  placeholder: () => new ModelAndView('redirect:/{big}', { big }),
  flash: () => new ModelAndView('redirect:/', {}, { flash: { big } }),
  loop: () => 'forward:/loop',
  huge: () => 'huge',
  self: () => 'self',
  page: () => 'page',
};

class Routes {
  handle(request) {
    return results[request.params.name]();
  }
}
Req()(Routes.prototype, 'handle', 0);
All(':name')(Routes.prototype, 'handle', Object.getOwnPropertyDescriptor(Routes.prototype, 'handle'));
Controller()(Routes);

const resolver = new NunjucksViewResolver({ root, reload: false });
class App {}
Module({ imports: [ViewResolutionModule.forRoot({ resolvers: [resolver] })], controllers: [Routes] })(App);

const codes = [];
const { ExpressAdapter, FastifyAdapter } = await import(`@nestjs/platform-${platform}`);
const logger = { log() {}, warn() {}, error: (error) => codes.push(error.code) };
const app = await NestFactory.create(App, new (ExpressAdapter ?? FastifyAdapter)(), { logger });
await app.listen(0, '127.0.0.1');

const statuses = [];
for (const name of Object.keys(results)) {
  statuses.push((await fetch(`${await app.getUrl()}/${name}`, { redirect: 'manual' })).status);
}

const context = { locale: 'en' };
const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
const page = await resolver.resolveViewName('page', context);
const before = heap();
for (let i = 0; i < 100_000; i++) await resolver.resolveViewName(`redirect:/books/${i}`, context);
const grownBytes = heap() - before;

console.log(
  JSON.stringify({ statuses, codes, grownBytes, stillCached: page === resolver.resolveViewName('page', context) }),
);
await app.close();
