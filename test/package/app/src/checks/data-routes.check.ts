// What depends on how each major of Nest calls guards, interceptors, handlers and the adapter's reply.
import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { CACHE_MANAGER, CacheInterceptor, CacheModule, type Cache } from '@nestjs/cache-manager';
import * as nest from '@nestjs/common';
import * as views from 'nest-view-resolution';
import { catchError, map, of, retry, type OperatorFunction } from 'rxjs';
import { printing, start } from './start.js';

type Response = { status(code: number): unknown };

const using = (operator: OperatorFunction<unknown, unknown>): nest.NestInterceptor => ({
  intercept: (_, next) => next.handle().pipe(operator),
});
const forbid = () => Promise.reject(new nest.ForbiddenException());
const failedCommit: nest.NestInterceptor = {
  intercept: (context, next) =>
    next.handle().pipe(map(() => (context.switchToHttp().getResponse<Response>().status(409), { error: 'conflict' }))),
};
let tries = 0;

@nest.Controller()
class Unmarked {
  @nest.Get('page') page() {
    return new views.ModelAndView('page', { a: Promise.resolve(1) });
  }
  @nest.Get('alias') alias() {
    return new views.ModelAndView('forward:/page');
  }
  @nest.Get('broken') broken() {
    return new views.ModelAndView('page', { a: forbid() });
  }
  @nest.Post('save') save() {
    return new views.ModelAndView('redirect:/page');
  }
  @nest.Post('status/:code') status(@nest.Param('code') code: string, @nest.Res({ passthrough: true }) res: Response) {
    if (code !== 'none') res.status(Number(code));
    return new views.ModelAndView('page');
  }
  @nest.Get('ignored') ignored(@nest.Res() _response: Response) {
    return new views.ModelAndView('page');
  }
  @nest.Get('retried') @nest.UseInterceptors(using(retry(1)), nest.ClassSerializerInterceptor) retried() {
    return new views.ModelAndView('page', { a: tries++ === 0 ? forbid() : 2 });
  }
  @nest.Post('commit') @nest.UseInterceptors(failedCommit) commit() {
    return new views.ModelAndView('redirect:/page');
  }
  @nest.Get('notes') @nest.UseInterceptors(CacheInterceptor) notes() {
    return [];
  }
  @nest.Get('rejected') @nest.UseInterceptors(using(catchError(() => of('fallback'))), using(map(forbid))) rejected() {}
  @nest.Sse('events') async events() {
    await pause(5);
    return forbid();
  }
}

export async function check(platform: string) {
  const resolvers = [printing, new views.NunjucksViewResolver({ root: '.' })];
  const module = views.ViewResolutionModule.forRoot({ handlers: 'explicit', resolvers });
  const { app, answer } = await start(platform, { imports: [module, CacheModule.register()], controllers: [Unmarked] });
  const post = (path: string) => answer(path, { method: 'POST' });

  for (const path of ['/page', '/alias']) assert.match(await answer(path), /^200 page: 1$/);
  assert.equal(await answer('/retried'), '200 page: 2');
  assert.equal(await post('/save'), '302 /page');
  assert.deepEqual([await post('/status/none'), await post('/status/201')], ['200 page: ', '201 page: ']);
  assert.match(await answer('/ignored'), /^500 /);
  assert.equal(await post('/commit'), '409 {"error":"conflict"}');
  for (const path of ['/broken', '/rejected']) assert.match(await answer(path), /^403 /);

  await app.get<Cache>(CACHE_MANAGER).set('/notes', { $modelAndViewV1: true, view: 'forward:/page' });
  assert.equal(await answer('/notes'), '200 []');

  const plain = await start(platform, { imports: [CacheModule.register()], controllers: [Unmarked] });
  assert.equal(await answer('/events'), await plain.answer('/events'));
  await Promise.all([app.close(), plain.app.close()]);
}
