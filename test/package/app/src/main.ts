// Run from dist as `node dist/main.js <platform>`. It makes real requests to itself, and must then exit by itself.
import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { NestFactory } from '@nestjs/core';
import { recordViews } from 'nest-view-resolution/testing';
import { appModule } from './app.module.js';

async function check(platform: string, handlers: 'all' | 'marked') {
  const { ExpressAdapter, FastifyAdapter } = await import(`@nestjs/platform-${platform}`);
  const problems: unknown[] = [];
  const logger = { log() {}, warn() {}, error: (error: unknown) => problems.push(error) };
  const app = await NestFactory.create(
    appModule(dirname(process.argv[1]), handlers),
    new (ExpressAdapter ?? FastifyAdapter)(),
    { logger, abortOnError: false },
  );
  await app.setGlobalPrefix('shop', { exclude: ['health'] }).listen(0, '127.0.0.1');
  const recorder = recordViews(app);
  const base = `${await app.getUrl()}/shop`;
  const request = (method: string, path: string, headers = {}) => {
    const body = method === 'POST' ? '{"word":"posted"}' : undefined;
    return fetch(base + path, {
      method,
      body,
      redirect: 'manual',
      headers: { ...(body && { 'content-type': 'application/json' }), ...headers },
    });
  };
  const answer = async (method: string, path: string, headers = {}) => {
    const response = await request(method, path, headers);
    return `${response.status} ${response.headers.get('location') ?? (await response.text()).trim()}`.trim();
  };

  const expected = {
    'GET /page': '200 page plain',
    'POST /save': '302 /shop/page',
    'POST /forward': '200 page posted sender',
    'POST /include': '200 page posted outer',
    'GET /to-private': '302 /shop/login',
    'GET /bytes': '200 bytes',
    'GET /guarded': '302 /shop/login',
    'GET /to-health': '302 /health',
    'POST /code': '202 page',
    'POST /passthrough': '201 page',
    'GET /own': '200 own',
    'GET /moved': '302 /there',
    'GET /events': '200 id: 1\ndata: event',
  };
  for (const [line, outcome] of Object.entries(expected)) {
    const [method, path] = line.split(' ');
    assert.equal(await answer(method, path), outcome, `${line} (${handlers})`);
  }
  assert.equal((await request('GET', '/unknown', { accept: 'text/html' })).status, 404);
  const cookie = (await request('POST', '/save')).headers.getSetCookie()[0].split(';')[0];
  assert.equal(await answer('GET', '/page', { cookie }), '200 page flashed');
  assert.equal(recorder.last.viewName, 'page');
  if (platform === 'fastify') {
    const injected = await app
      .getHttpAdapter()
      .getInstance()
      .inject({ method: 'POST', url: '/shop/forward', body: { word: 'injected' } });
    assert.equal(injected.body.trim(), 'page injected sender');
  }
  assert.deepEqual(problems, []);
  await app.close();
}

void check(process.argv[2], 'marked').then(() => check(process.argv[2], 'all'));
