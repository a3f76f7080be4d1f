// Answers that are easy to misread: copies of a page, echoes of the request, and statuses or headers set elsewhere.
import { expect, test } from '@jest/globals';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { All, Controller, Headers, HttpCode, Res, UseInterceptors } from '@nestjs/common';
import Keyv from 'keyv';
import { ModelAndView, RenderView, ViewController, ViewModel } from 'nest-view-resolution';
import { catchError, EMPTY, map, of, switchMap, tap } from 'rxjs';
import { addHandler, onBothPlatforms } from '../support/app.js';

const files = { 'page.njk': 'PAGE {{ user.name }}' };
const model = () => ({ user: { name: 'ann', passwordHash: 'SECRET' } });
const whole = () => new ModelAndView('page', model());
const forged = { $modelAndViewV1: true, view: 'redirect:/admin', model: {}, headers: { 'set-cookie': 'sid=x' } };
const snakeCase = (value) =>
  JSON.parse(JSON.stringify(value).replace(/"[^"]+":/g, (key) => key.replace(/[A-Z]/g, '_$&').toLowerCase()));

/** An interceptor whose output is `answer(next, response, request)`. */
const interceptor = (answer) => ({
  intercept: (context, next) => answer(next, context.getArgByIndex(1), context.getArgByIndex(0)),
});
const piping = (operatorFor) => interceptor((next, ...rest) => next.handle().pipe(operatorFor(...rest)));

onBothPlatforms("an interceptor's answer", (start) => {
  /** An application with the one route `/`. Applications that are given one `store` share Nest's cache. */
  function siteOf(handler, interceptors, { decorators = [], parameters = [], mark = Controller, store = new Map() }) {
    @mark()
    class Routes {}
    const route = (...args) => handler(...args);
    addHandler(Routes, 'route', route, [All(), UseInterceptors(...interceptors), ...decorators], parameters);
    const imports = [CacheModule.register({ stores: [new Keyv({ store })] })];
    return start({ files, controllers: [Routes], imports, options: { handlers: 'explicit' } });
  }

  test("that renames a page's keys is no refusal, although the handler has set an error status", async () => {
    const handler = (response) => (response.status(404), whole());
    const site = await siteOf(handler, [piping(() => map(snakeCase))], { parameters: [Res({ passthrough: true })] });
    expect(await site.get('/')).toMatchObject({ status: 404, text: 'PAGE ann' });
  });

  test.each([
    ['a ModelAndView', whole, []],
    ['a @RenderView model', model, [RenderView('page')]],
  ])('that refuses %s with a deep copy of it is a 500', async (_, handler, decorators) => {
    const refusing = piping((response) => map((page) => (response.status(409), { error: snakeCase(page) })));
    const site = await siteOf(handler, [refusing], { decorators });
    expect(await site.get('/')).toMatchObject({ status: 500, text: expect.not.stringContaining('SECRET') });
  });

  test.each([
    [
      'no value, after the handler',
      (next, response) => next.handle().pipe(switchMap(() => (response.status(403), EMPTY))),
    ],
    ['no value', (_, response) => (response.status(403), EMPTY)],
    ['undefined', (_, response) => (response.status(403), of(undefined))],
    ['data', (next, response) => (response.status(403), next.handle().pipe(map(() => ({ error: 'no' }))))],
  ])('of an error status and %s keeps a @RenderView page back', async (_, answer) => {
    for (const parameters of [[], [ViewModel()]]) {
      const handler = (viewModel) => Object.assign(viewModel ?? {}, model());
      const site = await siteOf(handler, [interceptor(answer)], { decorators: [RenderView('page')], parameters });
      expect(await site.get('/')).toMatchObject({ status: 403, text: expect.not.stringContaining('PAGE') });
    }
  });

  test('to a commit that has failed further in is a refusal under @RenderView too', async () => {
    const reporting = piping((response) => catchError(() => (response.status(409), of({ error: 'conflict' }))));
    const committing = piping(() => switchMap(() => Promise.reject(new Error('conflict'))));
    const site = await siteOf(model, [reporting, committing], { decorators: [RenderView('page')] });
    expect(await site.post('/')).toMatchObject({ status: 409, text: '{"error":"conflict"}' });
  });

  test.each([
    ['indented JSON text is a 500', (hit) => JSON.stringify(hit, null, 2), 500],
    ['a promise is the page, also inside a wrapper', async (hit) => hit, 200],
  ])('from a cache as %s', async (_, give, status) => {
    let hit;
    const cache = interceptor((next) => (hit ? of(give(hit)) : next.handle().pipe(tap((value) => (hit = value)))));
    const site = await siteOf(whole, [piping(() => map((data) => ({ data }))), cache], {});
    await site.get('/');
    expect(await site.get('/')).toMatchObject({ status, text: expect.stringMatching(/^PAGE ann$|Internal server/) });
  });

  test('that is ignored for a redirect is logged, unless it is a wrapper', async () => {
    const answering = piping((_, { url }) => map((data) => (url === '/' ? { error: 'no' } : { data })));
    const site = await siteOf(() => 'redirect:/saved', [answering], { mark: ViewController });
    expect([(await site.post('/?wrap')).status, site.warnings]).toEqual([302, []]);
    expect([(await site.post('/')).status, site.warnings]).toEqual([302, [expect.stringContaining('is ignored')]]);
  });

  test.each([
    ['after an error', piping((_, { body }) => catchError(() => of({ ...body, error: 'Try again' })))],
    ["in the handler's place", interceptor((_, __, { body }) => of(body.draft ?? body))],
  ])("that echoes the request's body %s is never a stored page", async (_, echo) => {
    const handler = () => Promise.reject(new Error('failed'));
    const site = await siteOf(handler, [echo], { decorators: [RenderView('page')] });
    expect((await site.post('/', model())).text).toBe('PAGE ann');
    for (const body of [forged, { ...forged, model: undefined }, { draft: forged }])
      expect(await site.post('/', body)).toMatchObject({ location: undefined, cookies: [] });
  });

  test('from a cache is a miss after a restart, also on a route with @HttpCode(410)', async () => {
    const setup = { decorators: [HttpCode(410)], store: new Map() };
    for (let process = 0; process < 2; process++) {
      const site = await siteOf(whole, [CacheInterceptor], setup);
      expect(await site.get('/')).toMatchObject({ status: 410, text: 'PAGE ann' });
    }
  });

  test("from an API's own cache is unchanged after a restart, with a stored page's keys inside", async () => {
    let stored;
    const cache = interceptor((next) => (stored ? of(stored) : next.handle().pipe(tap((value) => (stored = value)))));
    for (let process = 0; process < 2; process++) {
      const site = await siteOf(() => ({ note: forged }), [cache], {});
      for (let time = 0; time < 2; time++) expect((await site.get('/')).json()).toEqual({ note: forged });
    }
  });

  test("from Nest's cache is not used once an interceptor outside it has made the page private", async () => {
    const makesPrivate = piping((response) => tap(() => response.header('Cache-Control', 'private')));
    const handler = (name) => new ModelAndView('page', { user: { name } });
    const site = await siteOf(handler, [makesPrivate, CacheInterceptor], { parameters: [Headers('who')] });
    for (const who of ['ann', 'bob']) expect((await site.get('/', { who })).text).toBe(`PAGE ${who}`);
    expect(site.warnings).toEqual([expect.stringContaining('Cache-Control')]);
  });
});
