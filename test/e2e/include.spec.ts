import { get } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { Controller, Get, Res } from '@nestjs/common';
import { InternalResourceView, ModelAndView } from 'nest-view-resolution';
import { onBothPlatforms, pause, until } from '../support/app.js';
import { useCompression, useEtags } from '../support/plugins.js';

const including = (url, options = {}) => new InternalResourceView(url, { alwaysInclude: true, ...options });
const files = { 'part.njk': 'pärt' };
const part = () => new ModelAndView('part', {}, { status: 202, headers: { 'X-Part': '1', 'Set-Cookie': 'part=1' } });

onBothPlatforms('include', (start) => {
  test('adds only the body, whatever the outer request asks for', async () => {
    const site = await start({
      files,
      routes: {
        '/': () => including('/part'),
        '/part': () => 'part',
        '/noisy': () => including('/loud'),
        '/loud': part,
      },
      before: async (app) => {
        await useEtags(app);
        await useCompression(app);
      },
    });
    const { status, text, headers } = await site.get('/noisy');
    expect([status, text, headers['x-part'], headers['set-cookie']]).toEqual([200, 'pärt', undefined, undefined]);
    expect(gunzipSync((await site.get('/', { 'accept-encoding': 'gzip' })).bytes).toString()).toBe('pärt');
    const { etag } = (await site.get('/part')).headers;
    expect((await site.post('/', {}, { 'if-none-match': 'W/"other"' })).text).toBe('pärt');
    expect((await site.get('/', { 'if-none-match': etag })).status).toBe(304);
    expect((await site.send('/', { method: 'HEAD' })).headers['content-length']).toBe('5');
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test('the target is not asked for a range, or on a condition', async () => {
    const conditions = ['range', 'if-range', 'if-match', 'if-none-match', 'if-modified-since', 'if-unmodified-since'];
    const seen = ({ headers }) => [...conditions, 'x-other'].filter((name) => name in headers);
    const site = await start({
      routes: { '/': () => including('/seen'), '/go': () => 'forward:/seen', '/seen': seen },
    });
    const headers = Object.fromEntries([...conditions, 'x-other'].map((name) => [name, 'bytes=0-1']));
    expect((await site.get('/', headers)).json()).toEqual(['x-other']);
    expect((await site.get('/go', headers)).json()).toEqual([...conditions, 'x-other']);
  });

  test('the whole varies by what a part varies by', async () => {
    const varying = () => new ModelAndView('part', {}, { headers: { Vary: 'Cookie' } });
    const site = await start({ files, routes: { '/': () => including('/part'), '/part': varying } });
    expect((await site.get('/')).headers.vary).toBe('Cookie');
  });

  test('a part that is compressed all the same is an error', async () => {
    const zipped = () => new ModelAndView('part', {}, { headers: { 'Content-Encoding': 'gzip' } });
    const site = await start({ files, routes: { '/': () => including('/part'), '/part': zipped } });
    expect((await site.get('/')).status).toBe(500);
    expect(site.errors).toMatchObject([{ code: 'INCLUDE_FAILED', message: expect.stringContaining('gzip') }]);
  });

  test('many parts do not pile listeners on the response, which Node would report as a leak', async () => {
    let listeners;
    const many = {
      async render(model, exchange) {
        for (let count = 0; count < 15; count++) await including('/part').render(model, exchange);
        listeners = (exchange.response.raw ?? exchange.response).listenerCount('close');
      },
    };
    const site = await start({ files, routes: { '/': () => many, '/part': () => 'part' } });
    expect((await site.get('/')).text).toBe('pärt'.repeat(15));
    expect(listeners).toBeLessThan(10);
  });

  test('takes the place of a forward once the headers are sent', async () => {
    @Controller()
    class Pages {
      @Get() page(@Res({ passthrough: true }) response) {
        (response.raw ?? response).write('head ');
        return 'forward:/part';
      }
    }
    const site = await start({ files, routes: { '/part': part }, controllers: [Pages] });
    expect(await site.get('/')).toMatchObject({ status: 200, text: 'head pärt' });
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test("is written in the outer response's charset", async () => {
    const site = await start({
      files,
      routes: { '/': () => including('/part', { contentType: 'text/html; charset=iso-8859-1' }), '/part': part },
    });
    expect((await site.get('/')).bytes).toEqual(Buffer.from('pärt', 'latin1'));
  });

  test('a client that leaves meanwhile is no error', async () => {
    let asked = false;
    const site = await start({
      files,
      routes: { '/': () => including('/slow'), '/slow': () => ((asked = true), pause(50).then(part)) },
    });
    const leaving = get({ host: '127.0.0.1', port: site.port }).on('error', () => {});
    await until(() => asked);
    leaving.destroy();
    await pause(100);
    expect(site.errors).toEqual([]);
  });

  test('a redirect in the target is an error, for htmx too', async () => {
    const site = await start({
      routes: { '/': () => including('/moved'), '/moved': () => 'redirect:/x' },
      options: { htmx: true },
    });
    expect((await site.get('/', { 'hx-request': 'true' })).status).toBe(500);
    expect(site.errors).toMatchObject([
      { code: 'INCLUDE_FAILED', message: expect.stringContaining('"/moved" answered 302') },
    ]);
  });
});
