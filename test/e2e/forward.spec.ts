import { request as httpRequest } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import { All, Body, Controller, Get, Post, Req, Res, UploadedFile, UseInterceptors } from '@nestjs/common';
import { FileInterceptor as ExpressFile } from '@nestjs/platform-express';
import { FileInterceptor as FastifyFile } from '@nestjs/platform-fastify/multipart';
import { InternalResourceView, ModelAndView, RequestAttribute } from 'nest-view-resolution';
import { finalize, interval } from 'rxjs';
import { onBothPlatforms, pause, until } from '../support/app.js';
import { open, upload } from '../support/client.js';
import { useCompression, useCookies, useEtags, useSessions } from '../support/plugins.js';

const go = { '/go': ({ query }) => `forward:${query.to}` };

onBothPlatforms('forward', (start, platform) => {
  test.each([
    ['application/json', '{"a":"é"}'],
    ['application/x-www-form-urlencoded', 'a=%C3%A9'],
  ])('the method, headers, user and %s body arrive over two hops', async (type, body) => {
    const routes = {
      '/one': (request) => ((request.user = 'ann'), new ModelAndView('forward:/two?q=new', { kept: 1 })),
      '/two': () => 'forward:/three',
    };
    @Controller()
    class Target {
      @nest.Put('three') three(
        @Req() request,
        @Body() parsed,
        @Res({ passthrough: true }) { locals },
        @RequestAttribute('kept') kept,
      ) {
        const { method, user, headers, rawBody, query, ip } = request;
        return {
          method,
          user,
          ip,
          parsed,
          raw: rawBody.toString(),
          type: headers['content-type'],
          own: headers['x-own'],
          q: query.q,
          kept,
          locals,
        };
      }
    }
    const site = await start({ routes, controllers: [Target], nest: { rawBody: true } });
    const answer = await site.send('/one?q=old', {
      method: 'PUT',
      body,
      headers: { 'content-type': type, 'x-own': '1' },
    });
    expect(answer.json()).toEqual({
      ...{
        method: 'PUT',
        user: 'ann',
        ip: '127.0.0.1',
        parsed: { a: 'é' },
        raw: body,
        type,
        own: '1',
        q: ['new', 'old'],
        kept: 1,
      },
      locals: { kept: 1, forwardedFromUrl: '/one?q=old', forwardedFromPath: '/one', forwardedFromQuery: 'q=old' },
    });
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test.each(['sender', 'target', 'sender and target'])('an upload arrives when the %s reads it', async (readers) => {
    const reading = (who) =>
      UseInterceptors(...(readers.includes(who) ? [(platform === 'express' ? ExpressFile : FastifyFile)('file')] : []));
    @Controller()
    class Uploads {
      @Post('first') @reading('sender') first() {
        return 'forward:/second';
      }
      @Post('second') @reading('target') second(@UploadedFile() file, @Body() body) {
        return { size: file.buffer.length, ...body };
      }
    }
    const site = await start({ controllers: [Uploads] });
    expect((await site.send('/first', await upload('x'.repeat(300_000)))).json()).toEqual({
      size: 300_000,
      title: 'Cover',
    });
  });

  test("the target's guards, pipes, interceptors, filters and middleware all run", async () => {
    const seen = [];
    const note = (name) => (request, _, next) => (seen.push(`${name} ${request.originalUrl.split('?')[0]}`), next());
    @Controller()
    class Target {
      @Get('guarded') @nest.UseGuards({ canActivate: () => false }) guarded() {}
      @Get('piped/:id') piped(@nest.Param('id', nest.ParseIntPipe) id) {
        return { id };
      }
      @Get('filtered')
      @nest.UseFilters({ catch: (_, host) => host.getArgByIndex(1).status(418).send('filter') })
      filtered() {
        throw new Error();
      }
      @Get('wrapped')
      @UseInterceptors({ intercept: (_, next) => (seen.push('interceptor'), next.handle()) })
      wrapped() {
        return {};
      }
    }
    const configure = (consumer) => {
      consumer.apply(note('auth')).exclude('go').forRoutes('{*all}');
      consumer.apply(note('bound')).forRoutes('wrapped');
      consumer.apply(note('others')).exclude('wrapped').forRoutes('{*all}');
    };
    const site = await start({ routes: go, controllers: [Target], configure });
    await site.get('/go?to=/wrapped');
    expect(seen).toEqual(['others /go', 'auth /wrapped', 'bound /wrapped', 'interceptor']);
    expect((await site.get('/go?to=/guarded')).status).toBe(403);
    expect((await site.get('/go?to=/piped/x')).status).toBe(400);
    expect((await site.get('/go?to=/piped/7')).json()).toEqual({ id: 7 });
    expect(await site.get('/go?to=/filtered')).toMatchObject({ status: 418, text: 'filter' });
    expect(site.errors).toEqual([]);
  });

  test("headers and cookies of both reach the client, and the sender's interceptors finish", async () => {
    let finished = 0;
    @Controller()
    class Pages {
      @Get('first')
      @UseInterceptors({ intercept: (_, next) => next.handle().pipe(finalize(() => finished++)) })
      first(@Res({ passthrough: true }) response) {
        response
          .header('X-First', '1')
          .header('X-Both', 'first')
          .header('Vary', 'Cookie')
          .cookie('a', '1')
          .cookie('both', 'first');
        return 'forward:/second';
      }
      @Get('second') second(@Res() response) {
        response
          .header('X-Both', 'second')
          .header('Vary', 'Origin')
          .cookie('b', '2')
          .cookie('both', 'second')
          .status(202)
          .send({});
      }
    }
    const site = await start({ controllers: [Pages], before: useCookies });
    const browser = site.visitor();
    expect(await browser.get('/first')).toMatchObject({
      status: 202,
      text: '{}',
      headers: { 'x-first': '1', 'x-both': 'second', vary: 'Cookie, Origin' },
    });
    expect(Object.fromEntries(browser.jar)).toEqual({ a: '1', b: '2', both: 'second' });
    expect([finished, ...site.errors, ...site.warnings]).toEqual([1]);
  });

  test('both share one session, also when the target regenerates it', async () => {
    const routes = {
      '/first': ({ session, query }) => ((session.first = 1), `forward:${query.to}`),
      '/second': ({ session }) => ((session.second = session.first + 1), {}),
      '/login': async (request) => {
        await new Promise((done) => request.session.regenerate(done));
        request.session.second = 'fresh';
        return {};
      },
      '/read': ({ session }) => [session.first, session.second],
    };
    const browser = (await start({ routes, before: (app) => useSessions(app, 10) })).visitor();
    expect(new Set((await browser.get('/first?to=/second')).cookies).size).toBe(1);
    expect((await browser.get('/read')).json()).toEqual([1, 2]);
    await browser.get('/first?to=/login');
    expect((await browser.get('/read')).json()).toEqual([null, 'fresh']);
  });

  test('compression, HEAD and 304 work, and sharedModel runs once', async () => {
    let calls = 0;
    const site = await start({
      files: { 'page.njk': 'hello' },
      routes: { ...go, '/page': () => 'page', '/moved': () => 'redirect:/page' },
      options: { sharedModel: () => ({ calls: calls++ }) },
      before: async (app) => {
        await useEtags(app);
        await useCompression(app);
      },
    });
    const gzip = { 'accept-encoding': 'gzip' };
    const zipped = await site.get('/go?to=/page', gzip);
    expect([gunzipSync(zipped.bytes).toString(), calls]).toEqual(['hello', 1]);
    expect(await site.send('/go?to=/page', { method: 'HEAD' })).toMatchObject({
      status: 200,
      text: '',
      headers: { 'content-length': '5' },
    });
    expect((await site.get('/go?to=/page', { ...gzip, 'if-none-match': zipped.headers.etag })).status).toBe(304);
    expect(await site.get('/go?to=/moved', gzip)).toMatchObject({ status: 302, text: '', location: '/page' });
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test('a streamed target stays streamed', async () => {
    const stream = new PassThrough();
    const site = await start({
      routes: { ...go, '/stream': () => (stream.write('first'), new nest.StreamableFile(stream)) },
    });
    const chunks = (await open(site.port, '/go?to=/stream'))[Symbol.asyncIterator]();
    expect(String((await chunks.next()).value)).toBe('first');
    stream.end('second');
    expect(String((await chunks.next()).value)).toBe('second');
  });

  test('a slow client holds the target back, and one that leaves ends it', async () => {
    let sent = 0;
    let subscribed = 0;
    const stream = new Readable({
      read() {
        sent++;
        this.push(Buffer.alloc(65_536));
      },
    });
    @Controller()
    class Events {
      @nest.Sse('events') events() {
        subscribed++;
        return interval(5).pipe(finalize(() => subscribed--));
      }
    }
    const site = await start({
      routes: { ...go, '/stream': () => new nest.StreamableFile(stream) },
      controllers: [Events],
    });
    const response = await open(site.port, '/go?to=/stream');
    let before;
    while (before !== sent && sent < 1000) {
      before = sent;
      await pause(50);
    }
    expect(sent).toBeLessThan(1000);
    response.destroy();
    const events = await open(site.port, '/go?to=/events');
    let text = '';
    for await (const chunk of events) if ((text += chunk).includes('data: 1\n')) break;
    expect(text.trim()).toMatch(/^id: 1\n/);
    await until(() => stream.destroyed && subscribed === 0);
    expect(site.errors).toEqual([]);
  });

  test('headers that the target flushes arrive before its body', async () => {
    let raw;
    @Controller()
    class Target {
      @Get('poll') poll(@Res() response) {
        (raw = response.raw ?? response).flushHeaders();
      }
    }
    const site = await start({ routes: go, controllers: [Target] });
    const response = await open(site.port, '/go?to=/poll');
    raw.end('late');
    expect((await response.toArray()).join('')).toBe('late');
  });

  test("what the platform's earliest middleware works out for the target is the target's", async () => {
    const mark = (request, _, next) => ((request.area = request.url.split('?')[0]), next());
    const adapter = (made) => (platform === 'express' ? made.use(mark) : made.getInstance().addHook('onRequest', mark));
    const site = await start({ routes: { ...go, '/admin': ({ area }) => ({ area }) }, adapter });
    expect((await site.get('/go?to=/admin')).json()).toEqual({ area: '/admin' });
  });

  test('a property with an underscore arrives, as the body parser of early Nest 11 needs', async () => {
    const routes = {
      '/': (request) => ((request._body = true), 'forward:/target'),
      '/target': ({ _body }) => ({ _body }),
    };
    expect((await (await start({ routes })).post('/', {})).json()).toEqual({ _body: true });
  });

  test('a file name with accents has the bytes that it has in a direct request', async () => {
    const ways = {
      text: (response) => response.send('body'),
      bytes: (response) => response.send(Buffer.from('body')),
      long: (response) => response.send(Buffer.alloc(200_000)),
      written: (_, raw) => (raw.write('bo'), raw.end('dy')),
    };
    @Controller()
    class Downloads {
      @Get('file/:way') file(@nest.Param('way') way, @Res() response) {
        const raw = response.raw ?? response;
        raw.setHeader('Content-Disposition', 'attachment; filename="café.txt"').setHeader('X-Author', 'René');
        ways[way](response, raw);
      }
    }
    const site = await start({ routes: go, controllers: [Downloads] });
    const names = async (path) => {
      const { headers } = await site.get(path);
      return [headers['content-disposition'], headers['x-author']];
    };
    for (const way of Object.keys(ways)) {
      expect([way, await names(`/go?to=/file/${way}`)]).toEqual([way, await names(`/file/${way}`)]);
    }
    expect(await names('/go?to=/file/written')).toEqual(['attachment; filename="café.txt"', 'René']);
  });

  test('repeated headers, trailers and an abandoned upload reach the target as in a direct request', async () => {
    let events;
    const read = (request) => {
      const raw = request.raw ?? request;
      events.push(raw.headersDistinct['x-many'], raw.rawHeaders.filter((name) => name === 'X-Many').length);
      raw.on('aborted', () => events.push('aborted')).on('error', ({ code }) => events.push(code, raw.aborted));
      raw.on('end', () => events.push(raw.trailers['x-sum'])).resume();
      return new Promise((resolve) => raw.on('close', () => resolve((events.push('close'), {}))));
    };
    const site = await start({
      routes: { ...go, '/read': read },
      adapter: (adapter) => adapter.getInstance().addContentTypeParser?.('x/raw', (_, __, done) => done(null)),
    });
    const eventsOf = async (path, finish) => {
      events = [];
      const headers = { 'content-type': 'x/raw', 'X-Many': ['a', 'b'] };
      const client = httpRequest({ host: '127.0.0.1', port: site.port, path, method: 'POST', headers, agent: false });
      client.on('error', () => {}).write('some');
      await until(() => events.length > 0);
      finish(client);
      await until(() => events.includes('close'));
      return events;
    };
    for (const path of ['/read', '/go?to=/read']) {
      const abandoned = await eventsOf(path, (client) => client.destroy());
      expect(abandoned).toEqual([['a', 'b'], 2, 'aborted', 'ECONNRESET', true, 'close']);
      const whole = await eventsOf(path, (client) => (client.addTrailers({ 'x-sum': '4' }), client.end()));
      expect(whole).toEqual([['a', 'b'], 2, '4', 'close']);
    }
  });

  test('a compressed body that the sender has read arrives', async () => {
    const site = await start({ routes: { ...go, '/echo': ({ body }) => body }, before: useCompression });
    const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' };
    const answer = await site.send('/go?to=/echo', { method: 'POST', headers, body: gzipSync('{"a":1}') });
    expect(answer.json()).toEqual({ a: 1 });
  });

  test('a target that breaks off cuts the connection', async () => {
    @Controller()
    class Target {
      @All('half') half(@Res() response) {
        const raw = response.raw ?? response;
        raw.write('half');
        setTimeout(() => raw.destroy(), 20);
      }
    }
    const site = await start({ routes: go, controllers: [Target] });
    await expect(site.get('/go?to=/half')).rejects.toThrow('aborted');
  });

  test.each([
    ['forwards', false],
    ['includes', true],
  ])('a cycle of %s ends at 16 with one 500 that shows the chain', async (_, alwaysInclude) => {
    const to = (url) => new InternalResourceView(url, { alwaysInclude });
    const routes = {
      '/ping': () => to('/pong'),
      '/pong': () => to('/ping'),
      '/down/:n': ({ params }) => (params.n > 0 ? to(`${params.n - 1}`) : { done: true }),
    };
    const site = await start({ routes });
    expect((await site.get('/down/16')).json()).toEqual({ done: true });
    expect((await site.post('/ping', {})).status).toBe(500);
    expect(site.errors).toMatchObject([
      { code: 'DISPATCH_LOOP', message: expect.stringContaining('/ping -> /pong -> /ping') },
    ]);
    expect((await site.get('/down/17')).status).toBe(500);
    expect(site.warnings).toEqual([]);
  });

  test('reaches a route that is excluded from the global prefix, and no other server', async () => {
    const site = await start({
      routes: { ...go, '/health': () => ({ up: true }) },
      before: (app) => app.setGlobalPrefix('shop', { exclude: ['health'] }),
    });
    expect((await site.get('/shop/go?to=/health')).json()).toEqual({ up: true });
    expect((await site.get('/shop/go?to=//health')).json()).toEqual({ up: true });
    for (const to of ['http://example.invalid/', '/%252e%252e/health', '']) await site.get(`/shop/go?to=${to}`);
    expect(site.codes()).toEqual(['INVALID_DISPATCH', 'INVALID_DISPATCH', 'INVALID_DISPATCH']);
  });

  test('the hooks of InternalResourceView', async () => {
    class Framed extends InternalResourceView {
      exposeHelpers({ attributes }) {
        attributes.helper = 'h';
      }
      prepareForRendering() {
        return '/body';
      }
      useInclude() {
        return true;
      }
      getRequestDispatcher(exchange, path) {
        const parts = ['/head', path].map((part) => super.getRequestDispatcher(exchange, part));
        return {
          ...parts[1],
          async include(given) {
            for (const part of parts) await part.include(given);
          },
        };
      }
    }
    const site = await start({
      files: { 'head.njk': 'head ', 'body.njk': 'body {{ helper }}' },
      routes: { '/': () => new Framed(''), '/head': () => 'head', '/body': () => 'body' },
    });
    expect((await site.get('/')).text).toBe('head body h');
  });
});
