import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, constants } from 'node:http2';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import * as nest from '@nestjs/common';
import { InternalResourceView, ModelAndView, ViewController, type ViewExchange } from 'nest-view-resolution';
import { withSite, type Untyped } from './site.js';

/** Statuses, bodies and a cancelled upload over HTTP/2, which of Nest's platforms only Fastify serves. */
export async function checkHttp2(platform: string) {
  let upload: Untyped;
  let uploadBegan = () => {};
  @ViewController()
  class Pages {
    @nest.All('page') page(@nest.Body() body: Untyped, @nest.Req() { host }: Untyped) {
      return new ModelAndView('page', { word: body?.word, host });
    }
    @nest.Post('save') save() {
      return new ModelAndView('redirect:/page', {}, { flash: { notice: 'saved' } });
    }
    @nest.Post('accepted') accepted(@nest.Res({ passthrough: true }) reply: Untyped) {
      reply.status(202);
      return { render: (_: object, exchange: ViewExchange) => exchange.send(Readable.from(['streamed'])) };
    }
    @nest.Post('file') file(@nest.Res({ passthrough: true }) reply: Untyped) {
      reply.status(202);
      return new nest.StreamableFile(Readable.from(['file']));
    }
    @nest.Post('forward/:to') forward(@nest.Param('to') to: string, @nest.Res({ passthrough: true }) _: Untyped) {
      return `forward:/${to}`;
    }
    @nest.Post('include') include() {
      return new InternalResourceView('/page', { alwaysInclude: true });
    }
    @nest.Post('refused') refused() {
      throw new nest.ForbiddenException({});
    }
    @nest.Post('upload') async upload(@nest.Req() { raw }: Untyped) {
      upload = text(raw).then(
        () => 'whole',
        ({ code }) => code,
      );
      uploadBegan();
      return [await upload];
    }
  }
  const setup = {
    controllers: [Pages],
    templates: { page: '{{ host }}|{{ word }}|{{ notice }}' },
    adapterOptions: { http2: true },
  };
  const problems = await withSite(platform, setup, async (app) => {
    app
      .getHttpAdapter()
      .getInstance()
      .addContentTypeParser('x/raw', (_: Untyped, __: Untyped, done: Untyped) => done(null));
    await app.listen(0, '127.0.0.1');
    const session = connect(await app.getUrl());
    const open = (path: string, headers = {}) =>
      session.request({
        ':method': 'POST',
        ':path': path,
        ':authority': 'shop.test',
        'content-type': 'application/json',
        ...headers,
      });
    const post = async (path: string, headers = {}) => {
      const stream = open(path, headers).end('{"word":"posted"}');
      const [head] = await once(stream, 'response');
      return { head, line: `${head[':status']} ${await text(stream)}` };
    };
    try {
      const expected = {
        '/page': '200 shop.test|posted|',
        '/forward/page': '200 shop.test|posted|',
        '/include': '200 shop.test|posted|',
        '/accepted': '202 streamed',
        '/file': '202 file',
        '/forward/accepted': '202 streamed',
        '/forward/refused': '403 {}',
      };
      for (const [path, line] of Object.entries(expected)) assert.equal((await post(path)).line, line, path);
      const cookie = (await post('/forward/save')).head['set-cookie'][0].split(';')[0];
      assert.equal((await post('/page', { cookie })).line, '200 shop.test|posted|saved');

      const began = new Promise<void>((resolve) => (uploadBegan = resolve));
      const cancelled = open('/forward/upload', { 'content-type': 'x/raw', 'content-length': 100 }).on(
        'error',
        () => {},
      );
      cancelled.write('some');
      await began;
      cancelled.close(constants.NGHTTP2_CANCEL);
      assert.equal(await upload, 'ECONNRESET');
    } finally {
      session.destroy();
    }
  });
  assert.deepEqual(problems, []);
}
