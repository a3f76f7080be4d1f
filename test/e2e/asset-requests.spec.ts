import { randomBytes } from 'node:crypto';
import { connect } from 'node:http2';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import serverlessExpress from '@codegenie/serverless-express';
import awsLambdaFastify from '@fastify/aws-lambda';
import { describe, expect, jest, test } from '@jest/globals';
import { APP_GUARD } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { ViewResolutionModule } from 'nest-view-resolution';
import { closeLater, onBothPlatforms, startApp } from '../support/app.js';
import { inMode, withAssets } from '../support/assets.js';
import { open, send } from '../support/client.js';
import { folder } from '../support/folder.js';
import { useCompression, useSessions } from '../support/plugins.js';

// Fastify's inject() requires an ESM-only major of cookie, which Jest cannot load that way. Ours has the same API.
const inject = createRequire(import.meta.url).resolve('light-my-request');
jest.doMock(createRequire(inject).resolve('cookie'), () => jest.requireActual('cookie'));

const script = 'console.log("é");\n'.repeat(200);
// The first is answered from memory, and the second from the disk.
const BYTES = { 'small.png': randomBytes(2000), 'large.png': randomBytes(200_000) };
const files = { 'public/app.js': script, 'public/empty.css': '' };
for (const [name, bytes] of Object.entries(BYTES)) files[`public/${name}`] = bytes;

inMode('production');

onBothPlatforms('a request for an asset', (start, platform) => {
  test.each(Object.keys(BYTES))('%s: HEAD, conditions and ranges', async (name) => {
    const app = await start(withAssets(files));
    const [path, bytes] = [`/assets/${name}`, BYTES[name]];
    const whole = await app.get(path, { 'accept-encoding': 'gzip' });
    const { etag } = whole.headers;
    const headers = {
      etag: expect.stringMatching(/^"[\w-]+"$/),
      'content-type': 'image/png',
      'content-length': String(bytes.length),
      'accept-ranges': 'bytes',
      'x-content-type-options': 'nosniff',
    };
    expect(whole.bytes.equals(bytes)).toBe(true);
    expect(whole.headers).toMatchObject(headers);
    expect(await app.send(path, { method: 'HEAD' })).toMatchObject({ status: 200, text: '', headers });

    const range = 'bytes=5-9';
    for (const [conditions, status, length, caching = 'no-cache'] of [
      [{ 'if-none-match': etag }, 304, 0],
      [{ 'if-none-match': '"other"' }, 200, bytes.length],
      [{ 'if-modified-since': 'Fri, 01 Jan 2100 00:00:00 GMT' }, 200, bytes.length],
      [{ 'if-unmodified-since': 'Fri, 01 Jan 2100 00:00:00 GMT' }, 200, bytes.length],
      [{ range, 'if-range': etag }, 206, 5],
      [{ range, 'if-range': '"other"' }, 200, bytes.length],
      [{ 'if-match': '"other"' }, 412, 'Precondition Failed'.length, 'no-store'],
      [{ range: 'bytes=900000-' }, 416, 'Range Not Satisfiable'.length, 'no-store'],
    ]) {
      const answer = await app.get(path, conditions);
      const found = [answer.status, answer.bytes.length, answer.headers['cache-control']];
      expect([conditions, ...found]).toEqual([conditions, status, length, caching]);
    }
    expect((await app.get(path, { range })).bytes).toEqual(bytes.subarray(5, 10));
    expect([app.errors, app.warnings]).toEqual([[], []]);
  });

  test("text is compressed once, also beside the application's own compression", async () => {
    const app = await start({ ...withAssets(files), before: useCompression });
    for (const [accepted, encoding, decode] of [
      ['gzip, deflate, br', 'br', brotliDecompressSync],
      ['gzip, br;q=0', 'gzip', gunzipSync],
      ['identity', undefined, (bytes) => bytes],
    ]) {
      const { headers, bytes } = await app.get('/assets/app.js', { 'accept-encoding': accepted });
      expect([headers['content-encoding'], headers.vary]).toEqual([encoding, 'Accept-Encoding']);
      expect(decode(bytes).toString()).toBe(script);
      const again = await app.get('/assets/app.js', { 'accept-encoding': accepted, 'if-none-match': headers.etag });
      expect([again.status, again.headers.vary]).toEqual([304, 'Accept-Encoding']);
    }
    expect((await app.get('/assets/app.js', { 'accept-encoding': 'br', range: 'bytes=0-6' })).text).toBe('console');
    expect(await app.get('/assets/empty.css', { 'accept-encoding': 'br' })).toMatchObject({ status: 200, text: '' });
  });

  test('no middleware, session or guard sees it, and other methods are left to them', async () => {
    const seen = [];
    const note = (name) => (request, response, next) => {
      seen.push(name);
      response.setHeader('Set-Cookie', `${name}=1`);
      next();
    };
    const app = await start({
      ...withAssets(files),
      providers: [{ provide: APP_GUARD, useValue: { canActivate: () => false } }],
      configure: (consumer) => consumer.apply(note('module')).forRoutes('{*all}'),
      before: (nest) => useSessions(nest.use(note('main'))),
    });
    expect(await app.get('/assets/app.js')).toMatchObject({ status: 200, cookies: [] });
    expect(await app.get('/assets/no.js')).toMatchObject({ status: 404, cookies: [] });
    expect(seen).toEqual([]);
    expect((await app.get('/page?from=/assets/app.js')).status).toBe(403);
    expect((await app.post('/assets/app.js')).status).toBe(404);
    expect(seen).toEqual(['main', 'module', 'main', 'module']);
  });

  test('a client that leaves a download causes no error', async () => {
    const app = await start(withAssets({ 'public/film.mp4': Buffer.alloc(20_000_000) }));
    (await open(app.port, '/assets/film.mp4')).destroy();
    expect((await app.get('/assets/film.mp4', { range: 'bytes=-3' })).bytes.length).toBe(3);
    expect([app.errors, app.warnings]).toEqual([[], []]);
  });

  test('a forward reaches an asset', async () => {
    const routes = { '/small': () => 'forward:/assets/small.png', '/large': () => 'forward:/assets/large.png' };
    const app = await start({ ...withAssets(files), routes });
    for (const name of ['small', 'large'])
      expect((await app.get(`/${name}`)).bytes.equals(BYTES[`${name}.png`])).toBe(true);
  });

  /** An application that has not been told to listen, from a testing module. */
  async function unserved() {
    const assets = { root: join(folder(files), 'public') };
    const imports = [ViewResolutionModule.forRootAsync({ handlers: 'explicit', useFactory: () => ({ assets }) })];
    const adapter = platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();
    return closeLater((await Test.createTestingModule({ imports }).compile()).createNestApplication(adapter));
  }

  test('in a testing module it comes before middleware too', async () => {
    const app = await unserved();
    await app.use((_, response) => response.end('log in')).listen(0, '127.0.0.1');
    const { port } = app.getHttpServer().address();
    expect([(await send(port, '/assets/app.js')).text, (await send(port, '/other')).text]).toEqual([script, 'log in']);
  });

  test('on Lambda, which for Fastify uses inject()', async () => {
    const app = (await (await unserved()).init()).getHttpAdapter().getInstance();
    const handler =
      platform === 'express' ? serverlessExpress({ app }) : awsLambdaFastify(app, { binaryMimeTypes: ['image/png'] });
    const bodyOf = async (name) => {
      const path = `/assets/${name}`;
      const requestContext = { http: { method: 'GET', path, sourceIp: '127.0.0.1' } };
      const headers = { 'accept-encoding': 'gzip' };
      const answer = await handler({ version: '2.0', rawPath: path, rawQueryString: '', headers, requestContext }, {});
      return Buffer.from(answer.body, answer.isBase64Encoded ? 'base64' : 'utf8');
    };
    for (const [name, bytes] of Object.entries(BYTES)) expect((await bodyOf(name)).equals(bytes)).toBe(true);
    expect(gunzipSync(await bodyOf('app.js')).toString()).toBe(script);
  });
});

describe('over HTTP/2', () => {
  test('files, ranges, HEAD and a 404 arrive', async () => {
    const app = await startApp('fastify', { ...withAssets(files), fastify: { http2: true } });
    const session = connect(`http://127.0.0.1:${app.port}`);
    const ask = async (name, headers = {}) => {
      const stream = session.request({ ':path': `/assets/${name}`, ...headers });
      const head = new Promise((resolve) => stream.once('response', resolve));
      const { length } = await buffer(stream);
      return [(await head)[':status'], length];
    };
    try {
      for (const [name, { length }] of Object.entries(BYTES)) {
        expect(await ask(name)).toEqual([200, length]);
        expect(await ask(name, { range: 'bytes=0-9' })).toEqual([206, 10]);
        expect(await ask(name, { ':method': 'HEAD' })).toEqual([200, 0]);
      }
      expect(await ask('app.js')).toEqual([200, Buffer.byteLength(script)]);
      expect(await ask('no.png')).toEqual([404, 9]);
      expect(app.errors).toEqual([]);
    } finally {
      session.close();
    }
  });
});
