// One API, with and without the module. Nothing that a client or the application can see may differ.
import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import * as nest from '@nestjs/common';
import { Body, Controller, ForbiddenException, Get, Param, Post, Res, Sse, UseInterceptors } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import fc from 'fast-check';
import Keyv from 'keyv';
import { RenderView } from 'nest-view-resolution';
import * as rx from 'rxjs';
import { catchError, map, of, tap } from 'rxjs';
import { onBothPlatforms, pause } from '../support/app.js';

class User {
  name = 'ann';
  @Exclude() password = 'SECRET';
}
const using = (...operators) => ({ intercept: (_, next) => next.handle().pipe(...operators) });
const jsonCache = () => CacheModule.register({ stores: [new Keyv()] });
const asJson = (value) => value && JSON.parse(JSON.stringify(value));
const envelope = () => using(map((data) => ({ data })));

function ownCache(copy = asJson) {
  const stored = new Map();
  return {
    intercept(context, next) {
      const { url } = context.switchToHttp().getRequest();
      return stored.has(url) ? of(stored.get(url)) : next.handle().pipe(tap((value) => stored.set(url, copy(value))));
    },
  };
}

/** Interceptors that people write, outermost first. Each application gets its own, and `log` is its side effects. */
function stacksFor(log) {
  const logging = (name) => ({
    intercept(_, next) {
      log(`${name} in`);
      const next$ = next.handle();
      const kindOf = (value) => (typeof value?.then === 'function' ? 'promise' : typeof value);
      const observer = { next: (value) => log(`${name} ${kindOf(value)}`), error: () => log(`${name} error`) };
      return next$.pipe(
        tap({ ...observer, complete: () => log(`${name} complete`) }),
        rx.finalize(() => log(`${name} out`)),
      );
    },
  });
  const fallback = using(catchError(() => of({ fallback: true })));
  const later = using(map(async (value) => value));
  const forbid = () => {
    throw new ForbiddenException();
  };
  return {
    none: [],
    logging: [logging('a'), logging('b')],
    envelope: [logging('a'), envelope(), nest.ClassSerializerInterceptor],
    'async-map': [logging('a'), nest.ClassSerializerInterceptor, later],
    'async-envelope': [envelope(), later],
    'async-rejection': [fallback, logging('a'), using(map(async () => forbid()))],
    'async-intercept': [logging('a'), { intercept: async (_, next) => (await pause(1), next.handle()) }, logging('b')],
    'throws-at-once': [logging('a'), { intercept: forbid }],
    'throws-outermost': [{ intercept: forbid }, logging('a')],
    retry: [using(rx.retry(1)), logging('a'), envelope()],
    first: [using(rx.take(1), rx.timeout(5000)), logging('a')],
    empty: [logging('a'), using(rx.ignoreElements())],
    answers: [logging('a'), { intercept: () => of('redirect:/x') }],
    cache: [logging('a'), CacheInterceptor],
  };
}

function apiFor(log) {
  return Object.entries(stacksFor(log)).map(([name, interceptors]) => {
    @Controller(name)
    @UseInterceptors(...interceptors)
    class Api {
      @Get('json') json() {
        return (log('handler'), { view: 'page', model: new User() });
      }
      @Post('created') async created(@Res({ passthrough: true }) response) {
        return (response.header('Set-Cookie', 'a=1'), [new User()]);
      }
      @Get('text') @nest.Header('Content-Type', 'text/plain') @nest.Header('Cache-Control', 'private') text() {
        return (log('handler'), 'page');
      }
      @Get('nothing') @nest.HttpCode(204) nothing() {}
      @Get('several') several() {
        return of({ a: 1 }, { a: 2 }).pipe(rx.finalize(() => log('source out')));
      }
      @Get('file') file() {
        return new nest.StreamableFile(Readable.from(['by', 'tes']), { type: 'text/csv' });
      }
      @Get('response') response() {
        return new Response('gone', { status: 410 });
      }
      @Get('own') own(@Res() response) {
        response.status(202).send('mine');
      }
      @Get('moved') @nest.Redirect('/there') moved() {}
      @Get('refused') async refused() {
        log('handler');
        throw new ForbiddenException();
      }
      @Get('broken') broken() {
        throw new Error('broken');
      }
      @Sse('events') events() {
        return of({ data: 'page' }, { data: { a: 1 } });
      }
      @Sse('refused-events') async refusedEvents() {
        // Behind an interceptor, Nest sends the headers after one turn of the timers.
        await pause(1).then(() => pause(2));
        throw new ForbiddenException();
      }
    }
    return Api;
  });
}
const ROUTES =
  'json json created text text nothing several file response own moved refused broken events refused-events';
/** With these, Nest alone never answers, or leaves a rejection unhandled. */
const FATAL = ['answers/own', 'async-map/file', 'async-rejection/several', 'async-rejection/events'];

const visible = ({ status, text, headers: { date, ...headers } }) => ({ status, text, headers });

onBothPlatforms('an API beside the module', (start) => {
  async function observe(setup) {
    let effects = [];
    const controllers = apiFor((effect) => void effects.push(effect));
    const site = await start({ ...setup, files: { 'page.njk': 'PAGE' }, controllers, imports: [jsonCache()] });
    const seen = {};
    for (const stack of Object.keys(stacksFor(null))) {
      for (const [index, route] of ROUTES.split(' ').entries()) {
        // Under 'all' the string of "answers" is a view name.
        if (FATAL.includes(`${stack}/${route}`) || (stack === 'answers' && setup.options?.handlers === 'all')) continue;
        const answer = await site.send(`/${stack}/${route}`, { method: route === 'created' ? 'POST' : 'GET' });
        seen[`${stack}/${route} ${index}`] = { ...visible(answer), effects, errors: site.errors.splice(0).length };
        effects = [];
      }
    }
    return { seen, warnings: site.warnings.length };
  }
  let plain;

  test.each(['explicit', 'marked', 'all'])(
    "has the same answers, side effects and errors under handlers: '%s'",
    async (handlers) => {
      plain ??= await observe({ module: [] });
      expect(plain.seen['none/refused-events 14'].status).toBe(403);
      expect(plain.seen['async-rejection/json 0'].status).toBe(403);
      const { seen, warnings } = await observe({ options: { handlers } });
      expect(seen).toEqual(Object.fromEntries(Object.keys(seen).map((key) => [key, plain.seen[key]])));
      expect(warnings).toBeLessThanOrEqual(plain.warnings);
    },
    30_000,
  );

  test("gets no interceptor under handlers: 'explicit', also beside a page in the same class", async () => {
    @Controller()
    class Mixed {
      @Get('json') json() {}
      @Get('page') @RenderView('page') page() {}
    }
    const site = await start({ files: { 'page.njk': '' }, controllers: [Mixed], options: { handlers: 'explicit' } });
    const count = (target) => Reflect.getMetadata('__interceptors__', target)?.length ?? 0;
    expect([Mixed, Mixed.prototype.json, Mixed.prototype.page].map(count)).toEqual([0, 0, 1]);
    expect(site.app.config.getGlobalInterceptors()).toEqual([]);
  });
});

const { body: marked } = fc.letrec((tie) => ({
  body: fc.oneof(
    { maxDepth: 3 },
    fc.record(
      {
        $modelAndViewV1: fc.constantFrom(true, true, true, [true]),
        view: fc.constantFrom('page', 'forward:/admin', 'redirect:/admin'),
        model: fc.constant({ a: 1 }),
        headers: fc.constant({ 'set-cookie': 'sid=x' }),
      },
      { requiredKeys: ['$modelAndViewV1', 'view'] },
    ),
    fc.record({ $dataV1: fc.oneof(fc.constantFrom('x', ['x'], { value: '<b>' }), fc.record({ value: tie('body') })) }),
    fc.record({ $visitorV1: fc.constantFrom('x', ['x']), data: tie('body') }, { requiredKeys: ['$visitorV1'] }),
    fc.record({ data: tie('body') }),
    fc.array(tie('body'), { minLength: 1, maxLength: 2 }),
  ),
}));
const BODIES = fc.sample(marked, { seed: 18, numRuns: 16 }).map(asJson);

onBothPlatforms("a visitor's JSON with the library's marks in it", (start) => {
  const STACKS = {
    none: () => [],
    envelope: () => [envelope()],
    'nest-cache': () => [CacheInterceptor],
    'json-cache': () => [ownCache()],
    'object-cache': () => [ownCache((value) => value)],
    'cache-envelope': () => [ownCache(), envelope()],
    'envelope-cache': () => [envelope(), CacheInterceptor, nest.ClassSerializerInterceptor],
  };
  const notesFor = ([name, interceptors]) => {
    @Controller(name)
    @UseInterceptors(...interceptors())
    class Notes {
      @Get(':id') read(@Param('id') id) {
        return structuredClone(BODIES[id]);
      }
      @Post(':id/echo') echo(@Body() body) {
        return body;
      }
    }
    return Notes;
  };

  test.each(['explicit', 'all'])(
    "comes back unchanged through caches, echoes and envelopes under handlers: '%s'",
    async (handlers) => {
      const controllers = Object.entries(STACKS).map(notesFor);
      const setup = { files: { 'page.njk': 'PAGE' }, routes: { '/admin': () => ({ admin: true }) }, controllers };
      const site = await start({ ...setup, imports: [jsonCache()], options: { handlers } });
      for (const [id, body] of BODIES.entries()) {
        for (const stack of Object.keys(STACKS)) {
          const json = stack.includes('envelope') ? { data: body } : body;
          const path = `/${stack}/${id}`;
          for (const answer of [await site.get(path), await site.get(path), await site.post(`${path}/echo`, body)]) {
            const { status, cookies, location, text } = answer;
            const expected = { path, isOk: true, cookies: [], location: undefined, json };
            expect({ path, isOk: status < 300, cookies, location, json: JSON.parse(text) }).toEqual(expected);
          }
        }
      }
      expect(site.errors).toEqual([]);
    },
    30_000,
  );
});
