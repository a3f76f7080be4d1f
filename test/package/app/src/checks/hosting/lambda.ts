import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import * as nest from '@nestjs/common';
import { InternalResourceView, ModelAndView, ViewController, type ViewExchange } from 'nest-view-resolution';
import { finalize } from 'rxjs';
import { load, withSite, type Untyped } from './site.js';

const LONG = 'é'.repeat(100_000);
const streaming = (chunks: () => AsyncIterable<string>) => ({
  contentType: 'text/plain; charset=utf-8',
  render: (_: object, exchange: ViewExchange) => exchange.send(Readable.from(chunks())),
});

/** An event of API Gateway's HTTP API. */
function eventOf(path: string, { body, cookies }: { body?: string; cookies?: string[] } = {}) {
  return {
    version: '2.0',
    rawPath: path,
    rawQueryString: '',
    cookies,
    headers: { host: 'shop.test', ...(body && { 'content-type': 'application/json' }) },
    requestContext: { requestId: 'r1', http: { method: body ? 'POST' : 'GET', path, sourceIp: '192.0.2.1' } },
    body,
    isBase64Encoded: false,
  };
}

/** Pages, flashes, forwards and streams behind a Lambda adapter, which has no socket. */
export async function checkLambda(platform: string) {
  const adapter = await load(platform === 'express' ? '@codegenie/serverless-express' : '@fastify/aws-lambda');
  const invocationOf = (request: Untyped) => request.awsLambda ?? adapter.getCurrentInvoke();
  let running = 0;
  const counting: nest.NestInterceptor = {
    intercept: (_, next) => (running++, next.handle().pipe(finalize(() => running--))),
  };

  @ViewController()
  @nest.UseInterceptors(counting)
  class Pages {
    @nest.All('page') page(@nest.Body() body: Untyped) {
      return new ModelAndView('page', { word: body?.word });
    }
    @nest.Post('save') save() {
      return new ModelAndView('redirect:/page', {}, { flash: { notice: 'saved' } });
    }
    @nest.All('forward/:to') forward(@nest.Param('to') to: string, @nest.Req() request: Untyped) {
      assert.ok(invocationOf(request).event);
      return `forward:/${to}`;
    }
    @nest.Get('include') include() {
      return new InternalResourceView('/long', { alwaysInclude: true });
    }
    @nest.Get('long') long() {
      return new ModelAndView('long', { text: LONG });
    }
    @nest.Get('event') event(@nest.Req() request: Untyped) {
      return [invocationOf(request).event.requestContext.requestId, request.ip];
    }
    @nest.Get('stream') stream() {
      return streaming(async function* () {
        for (let part = 0; part < 10; part++) yield LONG.slice(0, LONG.length / 10);
      });
    }
    @nest.Get('broken') broken() {
      return streaming(async function* () {
        yield 'half';
        await new Promise((resolve) => setTimeout(resolve, 10));
        throw new Error('broke off');
      });
    }
  }
  const setup = {
    controllers: [Pages],
    templates: { page: '{{ site }}|{{ word }}|{{ notice }}', long: '{{ text }}' },
    middleware(_: Untyped, response: Untyped, next: () => void) {
      response.locals.site = 'shop';
      next();
    },
  };
  const problems = await withSite(platform, setup, async (app) => {
    const instance = app.getHttpAdapter().getInstance();
    const silent = { error() {}, warn() {}, info() {}, verbose() {}, debug() {} };
    // @fastify/aws-lambda decorates the request, which it can only do before Fastify is ready.
    const handler = platform === 'express' ? adapter({ app: instance, log: silent }) : adapter(instance);
    await app.init();
    const invoke = (...event: Parameters<typeof eventOf>) => handler(eventOf(...event), {});
    const answer = async (...event: Parameters<typeof eventOf>) => {
      const { statusCode, body } = await invoke(...event);
      return `${statusCode} ${body === LONG ? 'LONG' : body.slice(0, 100)}`;
    };
    assert.equal(await answer('/page'), '200 shop||');
    assert.equal(await answer('/forward/page', { body: '{"word":"posted"}' }), '200 shop|posted|');
    const cookies = (await invoke('/save', { body: '{}' })).cookies.map((cookie: string) => cookie.split(';')[0]);
    assert.equal(await answer('/page', { cookies }), '200 shop||saved');
    for (const path of ['/long', '/stream', '/forward/long', '/forward/stream', '/include']) {
      assert.equal(await answer(path), '200 LONG', path);
    }
    assert.equal(await answer('/forward/event'), '200 ["r1","192.0.2.1"]');
    // @fastify/aws-lambda prints the failure, with no option to keep it quiet.
    const { error } = console;
    console.error = () => {};
    assert.equal((await invoke('/broken').finally(() => (console.error = error))).statusCode, 500);
    await new Promise(setImmediate);
    assert.equal(running, 0, 'every interceptor has finished');
  });
  assert.deepEqual(problems.map(String), ['Error: broke off']);
}
