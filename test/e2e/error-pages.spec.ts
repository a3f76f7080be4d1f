import { expect, test } from '@jest/globals';
import {
  BadRequestException,
  Body,
  Catch,
  Controller,
  Post,
  ValidationPipe,
  ConflictException,
  ForbiddenException,
  NotFoundException,
  ServiceUnavailableException,
} from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { RouteSchema } from '@nestjs/platform-fastify';
import { IsInt } from 'class-validator';
import { InternalResourceViewResolver, ModelAndViewException, ViewRenderer } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';

const html = { accept: 'text/html,*/*;q=0.8' };
const details = '{{ status }}|{{ error }}|{{ message }}|{{ path }}|{{ site }}';
const files = { 'error/404.njk': `404 ${details}`, 'error/4xx.njk': `4xx ${details}`, 'error.njk': `any ${details}` };
const throwing = (error) => () => {
  throw error;
};
const routes = {
  '/gone': throwing(new NotFoundException('No <book>')),
  '/invalid': throwing(new BadRequestException(['a is short', 'b is long'])),
  '/denied': throwing(new ForbiddenException()),
  '/taken': throwing(new ConflictException()),
  '/crash': throwing(new Error('password')),
  '/down': throwing(new ServiceUnavailableException('password')),
  '/typo': () => 'absent',
  '/thrown-typo': throwing(new ModelAndViewException('absent')),
  '/alias': () => 'forward:/gone',
};
const options = { errorViews: true, sharedModel: () => ({ site: 'shop' }) };
const CRASHED = 'any 500|Internal Server Error|Internal Server Error';

onBothPlatforms('error pages', (start) => {
  test.each([
    ['a NotFoundException', '/gone', 404, '404 404|Not Found|No &lt;book&gt;', 0],
    ["a forward's NotFoundException", '/alias', 404, '404 404|Not Found|No &lt;book&gt;', 0],
    ['a path with no route', '/unknown', 404, '404 404|Not Found|Cannot GET /unknown', 0],
    ['a 400 with several messages', '/invalid', 400, '4xx 400|Bad Request|a is short; b is long', 0],
    ['an unexpected error', '/crash', 500, CRASHED, 1],
    ['a missing view', '/typo', 500, CRASHED, 1],
    ['a ModelAndViewException with a missing view', '/thrown-typo', 500, CRASHED, 1],
    ['a 503 with a private message', '/down', 503, 'any 503|Service Unavailable|Service Unavailable', 1],
  ])('%s gets its status and its page', async (_, path, status, text, logged) => {
    const site = await start({ files, routes, options });
    expect(await site.get(path, html)).toMatchObject({
      status,
      text: `${text}|${path}|shop`,
      type: 'text/html; charset=utf-8',
      headers: { vary: 'Accept' },
    });
    expect([site.errors.length, ...site.warnings]).toEqual([logged]);
  });

  test('a path outside the global prefix gets its page', async () => {
    const site = await start({ files, routes, options, before: (app) => app.setGlobalPrefix('api') });
    expect(await site.get('/outside', html)).toMatchObject({
      status: 404,
      text: expect.stringMatching(/^404 .*\|\/outside\|shop$/),
    });
    expect((await site.get('/outside')).status).toBe(404);
  });

  test('a body that cannot be parsed gets its page', async () => {
    const site = await start({ files, routes, options });
    const answer = await site.send('/gone', {
      method: 'POST',
      body: '{',
      headers: { ...html, 'content-type': 'application/json' },
    });
    expect([answer.status, answer.text.slice(0, 7)]).toEqual([400, '4xx 400']);
  });

  test.each([
    ['sends no Accept', {}],
    ['accepts anything', { accept: '*/*' }],
    ['prefers JSON to HTML', { accept: 'application/json, text/html;q=0.9' }],
  ])("a client that %s keeps Nest's JSON", async (_, headers) => {
    const [on, off] = [await start({ files, routes, options }), await start({ files, routes })];
    for (const path of ['/gone', '/unknown', '/crash']) {
      const { status, text, type } = await off.get(path, html);
      expect(await on.get(path, headers)).toMatchObject({ status, text, type });
    }
  });

  test.each([
    ['missing', { files: {} }, 0],
    ['broken', { files: { 'error.njk': '{{ nothing() }}' } }, 1],
    [
      'only claimed by a resolver',
      { options: { errorViews: true, resolvers: [new InternalResourceViewResolver({ prefix: '/in/' })] } },
      0,
    ],
  ])('the status is kept when the template is %s', async (_, setup, logged) => {
    const site = await start({ files, routes, options, ...setup });
    expect((await site.get('/denied', html)).json()).toEqual({ statusCode: 403, message: 'Forbidden' });
    expect(site.errors).toHaveLength(logged);
    expect((await site.get('/crash', html)).status).toBe(500);
    expect(site.errors.filter(({ message }) => message === 'password')).toHaveLength(1);
  });

  test('a browser gets the status that other clients get, and the messages', async () => {
    class Dto {
      @IsInt() age;
    }
    @Controller()
    class Forms {
      @Post('grouped') grouped(@Body(new ValidationPipe({ errorFormat: 'grouped', expectedType: Dto })) _body) {}
      @Post('schema') @RouteSchema({ body: { type: 'object', required: ['name'] } }) schema() {
        throw new BadRequestException("body must have required property 'name'");
      }
    }
    const thrown = {
      '/object': throwing({ statusCode: 429, message: 'Slow down' }),
      '/http-error': throwing(Object.assign(new Error('Slow down'), { statusCode: 429, status: 429, expose: true })),
      '/hidden': throwing(Object.assign(new Error('password'), { statusCode: 429, status: 429, expose: false })),
      '/upstream': throwing(Object.assign(new Error('password'), { statusCode: 429, expose: true })),
    };
    const site = await start({
      files: { 'error.njk': '{{ message | safe }}' },
      routes: thrown,
      controllers: [Forms],
      options,
    });
    const expected = {
      '/grouped': '400 age must be an integer number',
      '/schema': "400 body must have required property 'name'",
      '/object': '429 Slow down',
      '/http-error': '429 Slow down',
      '/hidden': '429 Too Many Requests',
      '/upstream': '500 Internal Server Error',
    };
    for (const [path, line] of Object.entries(expected)) {
      const [page, json] = [await site.post(path, {}, html), await site.post(path, {})];
      expect([path, `${page.status} ${page.text}`, json.status]).toEqual([path, line, page.status]);
    }
  });

  test('a URL that cannot be decoded gets a 400 page, and other clients what they got before', async () => {
    const byId = { '/:id': () => ({}) };
    const [on, off] = [await start({ files, routes: byId, options }), await start({ files, routes: byId })];
    expect(await on.get('/%zz', html)).toMatchObject({ status: 400, text: expect.stringMatching(/^4xx 400/) });
    expect((await on.get('/%zz')).text).toBe((await off.get('/%zz')).text);
    expect((await on.get('/%C3%A9?q=%zz', html)).status).toBe(200);
  });

  test('when sharedModel fails for a request that was refused early, the page renders without it', async () => {
    const sharedModel = ({ request }) => ({ site: request.session.site });
    const site = await start({ files, routes, options: { errorViews: true, sharedModel } });
    expect(await site.post('/gone', { text: 'x'.repeat(1_100_000) }, html)).toMatchObject({
      status: 413,
      text: expect.stringMatching(/^4xx 413\|.*\|\/gone\|$/),
    });
    expect(site.errors).toMatchObject([{ message: expect.stringContaining("reading 'site'") }]);
  });

  test('htmx is told to replace its page, not the target of a partial request', async () => {
    const site = await start({ files, routes, options: { ...options, htmx: true } });
    const { headers } = await site.get('/gone', { ...html, 'hx-request': 'true' });
    expect([headers['hx-retarget'], headers['hx-reswap']]).toEqual(['body', 'innerHTML']);
    expect((await site.get('/gone', html)).headers['hx-retarget']).toBeUndefined();
  });

  test("the application's own filters come first, and can send a view", async () => {
    @Catch(ForbiddenException, ConflictException)
    class Own {
      constructor(private views: ViewRenderer) {}
      catch(exception, host) {
        const [request, response] = host.getArgs();
        void this.views.send(
          request,
          response.status(exception.getStatus()),
          exception instanceof ForbiddenException ? 'own' : 'absent',
        );
      }
    }
    const site = await start({
      files: { ...files, 'own.njk': 'own {{ site }}' },
      routes,
      options,
      providers: [{ provide: APP_FILTER, useClass: Own }],
    });
    expect(await site.post('/denied', {}, html)).toMatchObject({ status: 403, text: 'own shop' });
    expect((await site.get('/gone', html)).text).toMatch(/^404/);
    expect((await site.get('/taken')).status).toBe(500);
    expect(site.codes()).toEqual(['VIEW_NOT_FOUND']);
  });
});
