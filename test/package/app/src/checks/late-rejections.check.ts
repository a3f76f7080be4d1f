// An unhandled rejection ends this process, and so fails the check.
import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import * as nest from '@nestjs/common';
import * as views from 'nest-view-resolution';
import { timeout } from 'rxjs';
import { printing, start } from './start.js';

let rejected = 0;
const query = () => pause(5).then(() => (rejected++, Promise.reject(new Error('The query failed'))));
let release: () => void;
const late = new Promise<void>((resolve) => (release = resolve));

@views.ViewController()
@nest.UseInterceptors({ intercept: (_, next) => next.handle().pipe(timeout(20)) } satisfies nest.NestInterceptor)
class Slow {
  @nest.Get('model') @views.RenderView('page') async model() {
    await late;
    return { books: query(), rows: [...Array(20).keys(), query(), query()], shelf: { top: query() } };
  }
  @nest.Get('map') @views.RenderView('page') async map() {
    await late;
    return new Map([['books', query()]]);
  }
  @nest.Get('whole') async whole() {
    await late;
    return new views.ModelAndView('redirect:/', { books: query() }, { flash: { notice: query() } });
  }
  @nest.Get('added') async added() {
    await late;
    const page = new views.ModelAndView('page');
    page.model.books = query();
    return page;
  }
  @nest.Get('own') async own(@views.ViewModel() model: views.Model) {
    await late;
    model.books = query();
    model.rows = [query()];
    return 'page';
  }
}

export async function check(platform: string) {
  const module = views.ViewResolutionModule.forRoot({ handlers: 'explicit', resolvers: [printing] });
  const { app, answer } = await start(platform, { imports: [module], controllers: [Slow] });
  for (const path of ['/model', '/map', '/whole', '/added', '/own']) assert.match(await answer(path), /^500 /);
  release();
  while (rejected < 10) await pause(5);
  await pause(20);
  await app.close();
}
