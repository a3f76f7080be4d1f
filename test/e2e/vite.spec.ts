import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { startApp } from '../support/app.js';
import { IMMUTABLE, inMode, withAssets } from '../support/assets.js';
import { writeFiles } from '../support/folder.js';

// assets.browser.ts runs the real Vite. These manifests have the shapes that one small project does not give.
const MANIFEST = {
  'main.ts': {
    file: 'assets/main-Aa1_bb-2.js',
    name: 'main',
    isEntry: true,
    imports: ['_a'],
    css: ['assets/main-cccccccc.css'],
    dynamicImports: ['lazy.ts'],
  },
  _a: { file: 'assets/a-aaaaaaaa.js', name: 'a', imports: ['_b'], css: ['assets/a-aaaaaaaa.css'] },
  _b: { file: 'assets/b-bbbbbbbb.js', name: 'b', imports: ['_a', 'main.ts'], css: ['assets/b-bbbbbbbb.css'] },
  'lazy.ts': { file: 'assets/lazy-llllllll.js', name: 'lazy', isDynamicEntry: true, css: ['assets/lazy-llllllll.css'] },
  'print.css': { file: 'assets/print-pppppppp.css', src: 'print.css', isEntry: true },
  'my-carousel.ts': { file: 'my-carousel.js', name: 'my-carousel', isEntry: true },
};
const built = (manifest = MANIFEST) => ({
  'built/.vite/manifest.json': JSON.stringify(manifest),
  'built/copied-verbatim.txt': '',
  ...Object.fromEntries(Object.values(manifest).map(({ file }) => [`built/${file}`, ''])),
});
const start = (files, vite = {}, more = {}) =>
  startApp(
    'express',
    withAssets(
      { 'page.njk': '{{ vite(entry, nonce=nonce) }}', 'public/a.txt': '', ...files },
      (root) => ({ vite: { outDir: join(root, 'built'), ...vite } }),
      more,
    ),
  );
const tagsOf = async ({ get }, query) => (await get(`/page?${query}`)).text.split('\n');

describe('vite() in production', () => {
  inMode('production');

  test('gives the CSS of every imported chunk in order, the script and its preloads, and nothing lazy', async () => {
    expect(await tagsOf(await start(built(), {}, { contextPath: '/shop' }), 'entry=main.ts')).toEqual([
      '<link rel="stylesheet" href="/shop/assets/assets/b-bbbbbbbb.css">',
      '<link rel="stylesheet" href="/shop/assets/assets/a-aaaaaaaa.css">',
      '<link rel="stylesheet" href="/shop/assets/assets/main-cccccccc.css">',
      '<script type="module" src="/shop/assets/assets/main-Aa1_bb-2.js"></script>',
      '<link rel="modulepreload" href="/shop/assets/assets/b-bbbbbbbb.js">',
      '<link rel="modulepreload" href="/shop/assets/assets/a-aaaaaaaa.js">',
    ]);
  });

  test('an entry can be a stylesheet, and a nonce stays text', async () => {
    expect(await tagsOf(await start(built()), 'entry=print.css&nonce=%22%3E')).toEqual([
      '<meta property="csp-nonce" nonce="&#34;&#62;">',
      '<link rel="stylesheet" href="/assets/assets/print-pppppppp.css" nonce="&#34;&#62;">',
    ]);
  });

  test('without CSS code splitting, the one stylesheet is linked', async () => {
    const app = await start(
      built({ ...MANIFEST, 'style.css': { file: 'assets/style-ssssssss.css', src: 'style.css' } }),
    );
    expect((await tagsOf(app, 'entry=my-carousel.ts'))[0]).toContain('style-ssssssss.css');
  });

  test('only files with a hash are immutable, and the manifest is not served', async () => {
    const { get } = await start(built());
    for (const [name, status, caching] of [
      ['assets/main-Aa1_bb-2.js', 200, IMMUTABLE],
      ['my-carousel.js', 200, 'no-cache'],
      ['copied-verbatim.txt', 200, 'no-cache'],
      ['assets/main-gonegone.js', 404, 'no-store'],
      ['.vite/manifest.json', 404, 'no-store'],
    ]) {
      const answer = await get(`/assets/${name}`);
      expect([name, answer.status, answer.headers['cache-control']]).toEqual([name, status, caching]);
    }
  });

  test('an entry may be spelled as in the configuration or in a script tag, as the dev server allows', async () => {
    const app = await start(built());
    const tags = await tagsOf(app, 'entry=main.ts');
    for (const entry of ['./main.ts', '/main.ts']) expect(await tagsOf(app, `entry=${entry}`)).toEqual(tags);
  });

  test('the dev server is ignored, with a warning', async () => {
    const app = await start(built(), { devServer: 'http://localhost:5173' });
    expect((await tagsOf(app, 'entry=main.ts')).join()).not.toContain('localhost');
    expect(app.warnings).toEqual([expect.stringContaining('devServer is ignored')]);
  });

  test('a missing or broken manifest fails start-up, and a missing entry its page; each says what to run', async () => {
    await expect(start({})).rejects.toThrow(/does not exist\. Run "vite build"/);
    for (const text of ['{', '{"name":"Shop"}']) {
      await expect(start({ 'built/.vite/manifest.json': text })).rejects.toThrow(/cannot be read.*Run "vite build"/);
    }
    const app = await start(built());
    for (const entry of ['main.js', 'lazy.ts', 'constructor'])
      expect((await app.get(`/page?entry=${entry}`)).status).toBe(500);
    expect(app.errors[0].message).toMatch(/no entry "main.js"\. Did you mean "main.ts"\?.*run "vite build"/);
  });
});

describe('vite() in development', () => {
  inMode('development');

  test('a build may come after start-up', async () => {
    const app = await start({});
    await app.get('/page?entry=print.css');
    expect(app.errors[0].message).toMatch(/Run "vite build".*assets\.vite\.devServer/);
    writeFiles(app.root, built());
    const [, url] = /href="(.*)"/.exec((await tagsOf(app, 'entry=print.css'))[0]);
    expect(await app.get(url)).toMatchObject({ status: 200, headers: { 'cache-control': 'no-cache' } });
  });

  test('with a dev server, tags point there', async () => {
    const app = await start({}, { devServer: 'http://localhost:5173/base/' });
    expect(await tagsOf(app, 'entry=client/a%20b.scss')).toEqual([
      '<script type="module" src="http://localhost:5173/base/@vite/client"></script>',
      '<link rel="stylesheet" href="http://localhost:5173/base/client/a%20b.scss">',
    ]);
  });

  test.each([
    ['{{ vite("main.ts", nonse="n") }}', 'vite() has no argument "nonse". Did you mean "nonce"?'],
    ['{{ vite("main.ts", 7) }}', 'The nonce of vite() must be a string'],
    ['{{ vite(["a.ts", "b.ts"]) }}', 'The entry of vite() must be a string'],
    ['{{ vite("main.ts") }}', 'vite() needs the option assets.vite'],
  ])('%s is an error', async (page, message) => {
    const app = await startApp('express', withAssets({ 'page.njk': page, 'public/a.txt': '' }));
    expect((await app.get('/page')).status).toBe(500);
    expect(app.errors[0].message).toContain(message);
  });
});
