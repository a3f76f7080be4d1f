// What the build must keep true. These tests run dist in processes of their own, since Jest would load the source.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { build } from 'esbuild';
import { folder } from '../support/folder.js';

const env = { ...process.env, NODE_ENV: 'development' };
const node = (args, cwd = '.') => JSON.parse(execFileSync(process.execPath, args, { cwd, env, encoding: 'utf8' }));
const evaluate = (code, ...flags) => node([...flags, '--input-type=module', '-e', code]);

test('exported classes and functions keep their names', () => {
  const names = evaluate(`
    import * as library from 'nest-view-resolution';
    const named = Object.entries(library).filter(([, value]) => typeof value === 'function');
    console.log(JSON.stringify([named.map(([key]) => key), named.map(([, value]) => value.name)]));`);
  expect(names[0]).toContain('ViewResolutionModule');
  expect(names[1]).toEqual(names[0]);
});

test('both entries throw the same error class, and its stack names the TypeScript source', () => {
  const { isShared, stack } = evaluate(
    `import { ViewResolutionError } from 'nest-view-resolution';
    import { renderView } from 'nest-view-resolution/testing';
    const error = await renderView({ render() {} }).catch((thrown) => thrown);
    console.log(JSON.stringify({ isShared: error instanceof ViewResolutionError, stack: error.stack }));`,
    '--enable-source-maps',
  );
  expect(isShared).toBe(true);
  expect(stack).toMatch(/packages\/core\/src\/pages\/render-page\.ts:\d+/);
});

test('importing the library loads no part that only some applications use', () => {
  const urls = evaluate(`
    import { Session } from 'node:inspector';
    await import('nest-view-resolution');
    const [session, urls] = [new Session(), []];
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    session.post('Debugger.enable');
    console.log(JSON.stringify(urls));`);
  const late = /node_modules\/(typescript|send|mime-db|csv-stringify|content-disposition|pluralize)\//;
  expect(urls.filter((url) => late.test(url))).toEqual([]);
  const own = urls.filter((url) => url.includes('/dist/esm/') && !url.includes('node_modules'));
  const sources = own.flatMap((url) => JSON.parse(readFileSync(new URL(`${url}.map`), 'utf8')).sources);
  expect(sources).toContainEqual(expect.stringContaining('render-page.ts'));
  expect(sources.filter((source) => /packages\/(assets|check|schematics)\/|\/error-html/.test(source))).toEqual([]);
});

test("a user's bundler follows the imports that are made late", async () => {
  const root = folder({ 'public/site.css': 'p{}' });
  await build({
    entryPoints: ['test/build/lazy-site.js'],
    outfile: join(root, 'main.mjs'),
    bundle: true,
    platform: 'node',
    format: 'esm',
    // Without this, esbuild would follow the checkout's "paths" to the source.
    tsconfigRaw: '{}',
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
    // Optional packages of Nest and Nunjucks.
    external: ['@nestjs/microservices', '@nestjs/websockets', 'class-transformer', 'class-validator', 'chokidar'],
    logLevel: 'error',
  });
  expect(node(['main.mjs'], root)).toMatchObject({
    csv: { text: expect.stringContaining('"Emma"'), download: expect.stringMatching(/^attachment.*books\.csv/) },
    file: { type: 'text/css; charset=utf-8', text: 'p{}' },
    broken: { status: 500, text: expect.stringContaining('VIEW_NOT_FOUND') },
    'assets/site.css': { status: 200, text: 'p{}' },
  });
}, 120_000);
