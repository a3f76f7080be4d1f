import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import { Controller, ForbiddenException, Get } from '@nestjs/common';
import { ModelAndView, NunjucksViewResolver, ViewModel, ViewNotFoundError } from 'nest-view-resolution';
import { onBothPlatforms, pause, until } from '../support/app.js';
import { open } from '../support/client.js';

const GENERIC = {
  status: 500,
  type: 'application/json; charset=utf-8',
  text: '{"statusCode":500,"message":"Internal server error"}',
};
const boom = () => {
  throw new Error('boom');
};
const sending = (body) => ({ render: (_, exchange) => exchange.send(body()) });

onBothPlatforms('failures', (start, platform) => {
  test('an unknown view is a 500 whose log names the handler, each place tried and a near name', async () => {
    @Controller()
    class BooksController {
      @Get() list() {
        return 'books/lst';
      }
    }
    const site = await start({
      files: { 'books/list.njk': '' },
      controllers: [BooksController],
      options: (root) => ({
        resolvers: ['winter/', ''].map((prefix, order) => new NunjucksViewResolver({ root, prefix, order })),
      }),
    });
    expect(await site.get('/')).toMatchObject(GENERIC);
    expect(site.errors).toEqual([expect.any(ViewNotFoundError)]);
    expect(site.errors[0].message.split('\n')).toEqual([
      'No view named "books/lst" (returned by BooksController.list). Did you mean "books/list"?',
      `  NunjucksViewResolver (order 0): no file ${join(site.root, 'winter/books/lst.njk')}`,
      `  NunjucksViewResolver (order 1): no file ${join(site.root, 'books/lst.njk')}`,
      'If this handler returns text rather than a view name, mark it @ResponseBody().',
    ]);
  });

  test.each([
    [
      'a rejected model value',
      () => new ModelAndView('page', { a: Promise.reject(new Error('boom')), b: Promise.reject(new Error('too')) }),
      'boom',
    ],
    [
      'a rejected value for a missing view',
      () => new ModelAndView('absent', { a: Promise.reject(new Error('boom')) }),
      'boom',
    ],
    [
      'a rejecting getter',
      () =>
        new ModelAndView('getter', {
          get a() {
            return Promise.reject(new Error('boom'));
          },
        }),
      'is a promise',
    ],
    ['a view that sends nothing', () => ({ render() {} }), 'without calling exchange.send()'],
    [
      'a view that sends too late',
      () => ({ render: (_, exchange) => void setImmediate(() => exchange.send('late')) }),
      'without calling',
    ],
    [
      'a view that sends twice',
      () => ({ render: (_, exchange) => ['a', 'b'].forEach((text) => exchange.send(text)) }),
      'twice',
    ],
    ['a view that sends an object', () => sending(() => ({})), 'takes a string'],
    [
      'a view that throws after sending',
      () => ({ render: (_, exchange) => (exchange.setHeader('X-Half', '1'), exchange.send('half'), boom()) }),
      'boom',
    ],
    ['a stream that fails at once', () => sending(() => new Readable({ read: boom })), 'boom'],
    ['a stream of objects', () => sending(() => Readable.from([{}])), 'chunk'],
    [
      'a header with a line break',
      () => new ModelAndView('page', {}, { headers: { 'X-Half': '1', 'X-Bad': 'a\r\nb: c' } }),
      'X-Bad',
    ],
    ['a name that is too long', () => 'x'.repeat(513), 'at most 512'],
    ['a model that is an array', () => new ModelAndView('page', []), 'named values'],
    ['a status that is none', () => new ModelAndView('page', {}, { status: 42 }), '"status"'],
  ])('%s is one logged error', async (_, handler, message) => {
    const site = await start({
      files: { 'page.njk': 'fine', 'getter.njk': '{{ a }}' },
      routes: { '/': handler, '/next': () => 'page' },
    });
    const answer = await site.get('/');
    expect(answer).toMatchObject(GENERIC);
    expect(answer.headers['x-half']).toBeUndefined();
    expect((await site.get('/next')).text).toBe('fine');
    expect(site.errors.map((error) => error.message)).toEqual([expect.stringContaining(message)]);
    expect(site.warnings).toEqual([]);
  });

  test.each([
    ['a throwing sharedModel', { sharedModel: boom }],
    ['a rejecting sharedModel', { sharedModel: async () => boom() }],
    [
      'a throwing resolver',
      { resolvers: [{ resolveViewName: boom }, { resolveViewName: () => sending(() => 'next') }] },
    ],
  ])('%s is one logged error', async (_, options) => {
    const site = await start({ files: { 'page.njk': '' }, routes: { '/': () => 'page' }, options });
    expect(await site.get('/')).toMatchObject(GENERIC);
    expect(site.errors).toMatchObject([{ message: 'boom' }]);
  });

  test('a @ViewModel promise that rejects while the handler is busy is one logged error', async () => {
    @Controller()
    class Pages {
      @Get() async page(@ViewModel() model) {
        model.books = Promise.reject(new Error('boom'));
        await pause(10);
        return 'page';
      }
    }
    const site = await start({ files: { 'page.njk': '' }, controllers: [Pages] });
    expect(await site.get('/')).toMatchObject(GENERIC);
    expect(site.errors).toMatchObject([{ message: 'boom' }]);
  });

  test.each([
    ['a filter', '{{ 1 | deny }}'],
    ['an async filter', '{{ 1 | denyLater }}'],
    ['a getter', '{{ user.secret }}'],
    ['a partial', '{% include "part.njk" %}'],
  ])('an HttpException from %s keeps its status', async (_, page) => {
    const deny = () => {
      throw new ForbiddenException();
    };
    const site = await start({
      files: { 'page.njk': `half ${page}`, 'part.njk': '{{ 1 | deny }}' },
      routes: {
        '/': () =>
          new ModelAndView('page', {
            user: {
              get secret() {
                return deny();
              },
            },
          }),
      },
      resolver: { filters: { deny, denyLater: async () => deny() } },
    });
    expect((await site.get('/')).json()).toEqual({ statusCode: 403, message: 'Forbidden' });
  });

  if (platform === 'fastify') {
    test.each([10, 10_000])('an onSend hook that fails for a page of %i characters gives a 500', async (length) => {
      const hook = async (_request, reply) => (await pause(5), reply.statusCode === 200 ? boom() : undefined);
      const before = (app) => app.getHttpAdapter().getInstance().addHook('onSend', hook);
      const site = await start({ routes: { '/': () => sending(() => 'x'.repeat(length)) }, before });
      expect((await site.get('/')).status).toBe(500);
      expect(site.errors).toMatchObject([{ message: 'boom' }]);
    });
  }

  test('a stream that fails midway cuts the connection and is one logged error', async () => {
    const stream = new PassThrough();
    const site = await start({ routes: { '/': () => sending(() => (stream.write('start'), stream)) } });
    const response = await open(site.port, '/');
    stream.destroy(new Error('boom'));
    await expect(response.toArray()).rejects.toThrow('aborted');
    await until(() => site.errors.length > 0);
    expect(site.errors).toMatchObject([{ message: 'boom' }]);
  });

  test.each(['GET', 'HEAD'])('an endless stream is closed after a %s client has gone', async (method) => {
    const stream = new Readable({
      read() {
        this.push('x'.repeat(1000));
      },
    });
    const site = await start({ routes: { '/': () => sending(() => stream) } });
    (await open(site.port, '/', { method })).destroy();
    await until(() => stream.destroyed);
    await pause(20);
    expect(site.errors).toEqual([]);
  });
});
