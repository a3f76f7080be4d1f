import { renameSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import compression from 'compression';
import cookieSession from 'cookie-session';
import express from 'express';
import { Liquid } from 'liquidjs';
import { expressEngine, ModelAndView, TemplateViewResolver, ViewRenderer } from 'nest-view-resolution';
import { onBothPlatforms, startApp } from '../support/app.js';
import { IMMUTABLE, inMode, PAGE, withAssets } from '../support/assets.js';
import { send } from '../support/client.js';
import { ENGINES } from '../support/express-engines.js';
import { folder, writeFiles } from '../support/folder.js';

const files = { 'public/shop.css': 'a {}', 'public/img/logo.svg': '<svg/>', 'lib/lib.js': 'lib()' };
const shop = (assets = {}, more = {}) =>
  withAssets(files, (root) => ({ mounts: { lib: join(root, 'lib') }, ...assets }), more);
const urlOf = async ({ get }, name, page = '/page') => (await get(`${page}?name=${encodeURIComponent(name)}`)).text;
const versionOf = (url) => /\/assets\/([\da-f]+)\//.exec(url)[1];
const cachingOf = async ({ get }, url) => (await get(url)).headers['cache-control'];

onBothPlatforms('the URLs of assets in production', (start, platform) => {
  inMode('production');

  test('each kind of request gets its own caching', async () => {
    const app = await start(shop());
    const url = await urlOf(app, 'shop.css');
    expect(url).toMatch(/^\/assets\/[\da-f]{12}\/shop\.css$/);
    for (const [path, caching] of [
      [url, IMMUTABLE],
      [`${url}?x=1`, IMMUTABLE],
      ['/assets/0123456789ab/shop.css', 'no-store'],
      ['/assets/shop.css', 'no-cache'],
    ]) {
      const { status, text, type, headers } = await app.get(path);
      expect([status, text, type, headers['cache-control']]).toEqual([200, 'a {}', 'text/css; charset=utf-8', caching]);
    }
    expect(await cachingOf(app, url.replace('shop.css', 'img/logo.svg'))).toBe(IMMUTABLE);
    expect(await cachingOf(app, await urlOf(app, 'lib/lib.js'))).toBe(IMMUTABLE);
    // The root's version says nothing of a mount's files.
    expect(await cachingOf(app, url.replace('shop.css', 'lib/lib.js'))).toBe('no-store');
  });

  test("a version depends on its own folder's names and contents, and on nothing else", async () => {
    const versionsWith = async (change) => {
      const root = folder({ ...PAGE, ...files });
      change(root);
      const app = await start({ ...shop(), root });
      return [versionOf(await urlOf(app, 'shop.css')), versionOf(await urlOf(app, 'lib/lib.js'))];
    };
    const [own, lib] = await versionsWith(() => {});
    expect(await versionsWith((root) => utimesSync(join(root, 'public/shop.css'), 1, 1))).toEqual([own, lib]);
    expect(await versionsWith((root) => writeFiles(root, { 'public/.DS_Store': 'x' }))).toEqual([own, lib]);
    const other = [expect.not.stringContaining(own), lib];
    expect(await versionsWith((root) => writeFiles(root, { 'public/img/logo.svg': '<SVG/>' }))).toEqual(other);
    expect(await versionsWith((root) => renameSync(join(root, 'public/img'), join(root, 'public/i')))).toEqual(other);
  });

  test('asset() needs no disk', async () => {
    const app = await start(shop());
    const url = await urlOf(app, 'shop.css');
    rmSync(join(app.root, 'public'), { recursive: true });
    expect(await urlOf(app, 'img/logo.svg')).toBe(url.replace('shop.css', 'img/logo.svg'));
  });

  test('a file that is overwritten while the application runs is not cached under its old version', async () => {
    const app = await start(shop());
    const url = await urlOf(app, 'shop.css');
    writeFiles(app.root, { 'public/shop.css': 'b { color: red }' });
    const { text, headers } = await app.get(url);
    expect([text, headers['cache-control'], headers.etag]).toEqual(['b { color: red }', 'no-store', undefined]);
    expect(app.warnings).toEqual([expect.stringContaining('shop.css has changed')]);
  });

  test.each([
    ['a b.css', 'a%20b.css'],
    ['caf\u00e9.css', 'caf%C3%A9.css'],
    ['ne\u0301e.css', 'n%C3%A9e.css'],
    ['no#1?.css', 'no%231%3F.css'],
    [`50%25 ('x') "y";.css`, '50%2525%20%28%27x%27%29%20%22y%22%3B.css'],
    ['0123456789ab/shop.css', '0123456789ab/shop.css'],
  ])('the name %s', async (name, encoded) => {
    const app = await start(withAssets({ ...files, [`public/${name}`]: name }));
    const url = await urlOf(app, name);
    expect(url).toBe(`/assets/${versionOf(url)}/${encoded}`);
    for (const path of [url, `/assets/${encoded}`]) expect((await app.get(path)).text).toBe(name);
  });

  test.each([
    ['api', '/api'],
    [':tenant', '/acme'],
  ])('under the global prefix %s', async (prefix, spelled) => {
    const app = await start({ ...shop({ path: '/my/static/' }), before: (nest) => nest.setGlobalPrefix(prefix) });
    const url = await urlOf(app, 'shop.css', `${spelled}/page`);
    expect(url).toMatch(new RegExp(`^${spelled}/my/static/\\w+/shop.css$`));
    for (const path of [url, url.slice(spelled.length)]) expect(await cachingOf(app, path)).toBe(IMMUTABLE);
    expect((await app.get(app.app.get(ViewRenderer).assetUrl('shop.css'))).text).toBe('a {}');
  });

  test('a global prefix that is also assets.path hides no route', async () => {
    const app = await start({ ...shop(), before: (nest) => nest.setGlobalPrefix('assets') });
    const url = await urlOf(app, 'shop.css', '/assets/page');
    expect([url, await cachingOf(app, url)]).toEqual([expect.stringMatching(/^\/assets\/assets\//), IMMUTABLE]);
  });

  test('a missing folder that is named by a date is not taken for a version', async () => {
    expect((await (await start(shop())).get('/assets/20250301/shop.css')).status).toBe(404);
  });

  test('behind a proxy and a CDN, in a page and in mail', async () => {
    const app = await start(shop({ origin: 'https://cdn.example.com/' }, { contextPath: '/shop' }));
    const url = await urlOf(app, 'shop.css');
    expect(url).toBe(`https://cdn.example.com/shop/assets/${versionOf(url)}/shop.css`);
    const views = app.app.get(ViewRenderer);
    expect([views.assetUrl('shop.css'), await views.renderToString('page', { name: 'shop.css' })]).toEqual([url, url]);
    expect((await app.get(url.replace('https://cdn.example.com/shop', ''))).headers).toMatchObject({
      'cache-control': IMMUTABLE,
      'access-control-allow-origin': '*',
      'cross-origin-resource-policy': 'cross-origin',
    });
  });

  if (platform === 'express') {
    test("under a mount path, and without the outer application's cookies", async () => {
      const { app } = await start(shop());
      const outer = express()
        .use(compression({ threshold: 0 }))
        .use(cookieSession({ signed: false }))
        .use((request, response, next) => {
          request.session.visits = 1;
          response.cookie('early', '1');
          next();
        })
        .use('/shop', app.getHttpAdapter().getInstance());
      const server = await new Promise((resolve) => {
        const listening = outer.listen(0, '127.0.0.1', () => resolve(listening));
      });
      try {
        const page = await send(server.address().port, '/shop/page?name=shop.css');
        expect([page.text, page.cookies.length]).toEqual([expect.stringMatching(/^\/shop\/assets\//), 2]);
        const { text, headers, cookies } = await send(server.address().port, page.text, {
          headers: { 'accept-encoding': 'gzip' },
        });
        expect([text, headers['cache-control'], cookies]).toEqual(['a {}', IMMUTABLE, []]);
      } finally {
        server.close();
      }
    });
  }
});

onBothPlatforms('assets in development', (start) => {
  inMode('development');

  test('an edit, a new file and a removal show at the next request, and nothing is immutable', async () => {
    const app = await start(shop());
    const before = await urlOf(app, 'shop.css');
    expect(await cachingOf(app, before)).toBe('no-cache');
    writeFiles(app.root, { 'public/shop.css': 'b { top: 0 }' });
    expect((await app.get(before)).text).toBe('b { top: 0 }');
    writeFiles(app.root, { 'public/new.js': 'x' });
    expect((await app.get('/assets/new.js')).text).toBe('x');
    writeFiles(app.root, { 'public/newer.js': 'y' });
    expect(versionOf(await urlOf(app, 'newer.js'))).not.toBe(versionOf(before));
    rmSync(join(app.root, 'public/new.js'));
    expect((await app.get('/assets/new.js')).status).toBe(404);
  });

  test('a page does not read all of an installed package, and an edit there still shows', async () => {
    const root = folder({ ...PAGE, ...files, 'node_modules/lib/a.js': 'a', 'node_modules/lib/b.js': 'b' });
    // A package of the same workspace is a link out of node_modules, and its author does edit it.
    symlinkSync('../lib', join(root, 'node_modules/own'));
    const mounts = { lib: join(root, 'node_modules/lib'), own: join(root, 'node_modules/own') };
    const app = await start({ ...shop({ mounts }), root });
    const [url, own] = [await urlOf(app, 'lib/a.js'), await urlOf(app, 'own/lib.js')];
    writeFiles(root, { 'node_modules/lib/b.js': 'edited', 'lib/other.js': 'new' });
    expect(await urlOf(app, 'lib/a.js')).toBe(url);
    expect(await urlOf(app, 'own/lib.js')).not.toBe(own);
    expect((await app.get(url.replace('a.js', 'b.js'))).text).toBe('edited');
    writeFiles(root, { 'node_modules/lib/c.js': 'upgraded' });
    expect((await app.get(await urlOf(app, 'lib/c.js'))).text).toBe('upgraded');
  });

  test("under debug, an edit of any file in the page's folder reloads it", async () => {
    const page = { 'page.njk': '<!DOCTYPE html>{{ asset("shop.css") }}' };
    const app = await start(withAssets({ ...files, ...page }, undefined, { debug: true }));
    const [, script, id] = /<script src="([^"]+)" data-page="(\w+)"/.exec((await app.get('/page')).text);
    expect((await app.get(`${script}?page=${id}`)).text).toBe('fresh');
    writeFiles(app.root, { 'public/img/logo.svg': '<svg></svg>' });
    expect((await app.get(`${script}?page=${id}`)).text).toBe('stale');
  });
});

describe.each(['production', 'development'])('in %s', (mode) => {
  inMode(mode);

  onBothPlatforms('what is not served', (start) => {
    test('a missing file, a folder, a dotfile and a path that leaves its folder are 404, without an error page', async () => {
      const hidden = { 'secret.txt': 'SECRET', 'public/.env': 'SECRET', 'public/.git/config': 'SECRET' };
      const app = await start(
        withAssets({ ...files, ...hidden, 'error.njk': 'page' }, undefined, { errorViews: true }),
      );
      const version = versionOf(await urlOf(app, 'shop.css'));
      const ups = [
        '../',
        '..%2f',
        '%2e%2e/',
        '%2E%2E%2F',
        '..%5c',
        '..\\',
        '%252e%252e/',
        'img/../../',
        `${app.root}/`,
      ];
      const names = ['', 'no.css', 'img', 'img/', 'shop.css/', 'shop.css%00', '.env', '%2eenv', '.git/config'];
      for (const name of [...names, ...ups.map((up) => `${up}secret.txt`)]) {
        for (const path of [`/assets/${name}`, `/assets/${version}/${name}`]) {
          const { status, text, headers } = await app.get(path, { accept: 'text/html' });
          expect([path, status, text, headers['cache-control']]).toEqual([path, 404, 'Not Found', 'no-store']);
        }
      }
      expect([400, 404]).toContain((await app.get('/assets/%zz')).status);
      expect(app.errors).toEqual([]);
    });

    test("a folder may be a link, as pnpm's are; a link inside one must stay inside it", async () => {
      const store = 'node_modules/.pnpm/lib@1/node_modules/lib';
      const root = folder({ ...PAGE, ...files, 'secret.txt': 'SECRET', 'public/.env': 'SECRET' });
      writeFiles(root, { [`${store}/big.png`]: 'x'.repeat(70_000) });
      const refused = { 'out.txt': '../secret.txt', up: '..', env: '.env', 'img/loop': '..', dangling: 'nothing' };
      for (const [name, target] of Object.entries({ ...refused, 'alias.css': 'shop.css', pictures: 'img' })) {
        symlinkSync(target, join(root, 'public', name));
      }
      symlinkSync(join(root, store), join(root, 'node_modules/lib'));
      const app = await start({ ...shop({ mounts: { lib: join(root, 'node_modules/lib') } }), root });
      const statusOf = async (name) => (await app.get(`/assets/${name}`)).status;
      for (const name of ['lib/big.png', 'alias.css', 'pictures/logo.svg']) expect(await statusOf(name)).toBe(200);
      for (const name of ['out.txt', 'up/secret.txt', 'env', 'img/loop/shop.css'])
        expect(await statusOf(name)).toBe(404);
      for (const name of Object.keys(refused)) expect(app.warnings.join()).toContain(`public/${name} is not served`);
    });

    test('a file that is replaced by a link after start-up is not followed', async () => {
      const app = await start(withAssets({ ...files, 'secret.txt': 'SECRET' }));
      rmSync(join(app.root, 'public/shop.css'));
      symlinkSync('../secret.txt', join(app.root, 'public/shop.css'));
      expect((await app.get('/assets/shop.css')).status).toBe(404);
    });
  });
});

describe('the helpers', () => {
  const start = (setup) => startApp('express', setup);

  test('a missing asset is an error with its line, which suggests a near name', async () => {
    const app = await start(shop());
    for (const name of ['shop.ccs', 'lib.js', 'img/logo.svg#top', '.env']) await urlOf(app, name);
    await app.get('/page');
    expect(app.errors).toMatchObject([
      { line: 1, message: expect.stringContaining('Did you mean "shop.css"?') },
      { message: expect.stringContaining('Did you mean "lib/lib.js"?') },
      { message: expect.stringContaining('a fragment after the call') },
      { message: expect.stringContaining('There is no asset ".env"') },
      { message: expect.stringContaining('The name of asset() must be a string') },
    ]);
    expect(() => app.app.get(ViewRenderer).assetUrl('no.css')).toThrow(
      expect.objectContaining({ code: 'ASSET_NOT_FOUND' }),
    );
  });

  test.each([
    [{}, ''],
    [{ helpers: true }, 'url form'],
    [{ assets: {} }, 'asset vite'],
    [{ assets: {}, helpers: true }, 'asset vite url form'],
  ])('with %j, templates see: %s', async (options, expected) => {
    const names = ['asset', 'vite', 'url', 'form'];
    const page = names.map((name) => `{% if ${name} is defined %}${name} {% endif %}`).join('');
    const routes = { '/page': () => 'page' };
    expect((await (await start({ files: { 'page.njk': page }, routes, options })).get('/page')).text.trim()).toBe(
      expected,
    );

    const engine = { render: (_, model) => names.filter((name) => name in model).join(' ') };
    const withOwnEngine = (root) => ({
      ...options,
      resolvers: [new TemplateViewResolver({ root, engine, suffix: '.x' })],
    });
    const own = await start({ files: { 'page.x': '' }, routes, options: withOwnEngine });
    expect((await own.get('/page')).text).toBe(expected);
  });

  test('the date filter still says that it needs the option helpers', async () => {
    const app = await start(withAssets({ ...files, 'page.njk': '{{ 0 | date }}' }));
    await app.get('/page');
    expect(app.errors[0].message).toContain('It comes with the option "helpers"');
  });

  test('a macro has them, and a model wins over them', async () => {
    const views = {
      'macros.njk': '{% macro css() %}{{ asset("shop.css") }}{% endmacro %}',
      'page.njk': '{% from "macros.njk" import css %}{{ css() }} {{ vite }}',
    };
    const routes = { '/page': () => new ModelAndView('page', { vite: 'fast' }) };
    const app = await start({ ...withAssets({ ...files, ...views }), routes });
    expect((await app.get('/page')).text).toMatch(/^\/assets\/\w+\/shop.css fast$/);
  });

  test('the request context has them, for a page whose model has an "asset"', async () => {
    const app = await start({
      ...withAssets({ ...files, 'page.njk': '{{ asset }} {{ rc.asset("shop.css") }}' }),
      resolver: { requestContextAttribute: 'rc' },
    });
    expect((await app.get('/page?asset=Forklift')).text).toMatch(/^Forklift \/assets\/\w+\/shop.css$/);
  });

  describe('in other engines', () => {
    inMode('development');
    const handlebars = '{{asset name}} {{{vite "main.ts" nonce=nonce}}} {{#each list}}{{@root.asset this}}{{/each}}';
    const ejs = '<%= asset(name) %> <%- vite("main.ts", { nonce }) %> <%- include("part") %>';
    const PAGES = {
      'EJS 3': [ejs, '<%= asset(list[0]) %>'],
      'EJS 7': [ejs.replace('{ nonce }', 'nonce'), '<%= asset(list[0]) %>'],
      Pug: ['include part\n| #{asset(name)} !{vite("main.ts", nonce)} \n+lib', 'mixin lib\n  | #{asset(list[0])}'],
      hbs: [handlebars],
      'express-handlebars': [handlebars],
      LiquidJS: [
        '{{ name | asset }} {{ "main.ts" | vite: nonce: nonce | raw }} {% include "part" %}',
        '{{ list[0] | asset }}',
      ],
      Eta: ['<%= it.asset(it.name) %> <%~ it.vite("main.ts", it.nonce) %> <%= it.asset(it.list[0]) %>'],
    };

    /** With the filters that docs/links.md describes. */
    function liquid() {
      const engine = new Liquid({ extname: '.liquid', outputEscape: 'escape' });
      for (const name of ['asset', 'vite']) {
        engine.registerFilter(name, function (first, ...pairs) {
          return this.context.environments[name](first, Object.fromEntries(pairs));
        });
      }
      return engine.express();
    }

    test.each(Object.keys(PAGES))('%s', async (name) => {
      const { extension, create } = ENGINES[name];
      const [page, part = ''] = PAGES[name];
      const suffix = `.${extension}`;
      const root = folder({ ...files, [`page${suffix}`]: page, [`part${suffix}`]: part, 'partials/none.hbs': '' });
      const engine = expressEngine(name === 'LiquidJS' ? liquid() : create(root));
      const resolvers = [new TemplateViewResolver({ root, suffix, layout: false, engine })];
      const vite = { outDir: join(root, 'built'), devServer: 'http://localhost:5173' };
      const app = await start({ ...shop({ vite }, { resolvers }), root });
      const query = 'nonce=a%22b&list=lib/lib.js&list=shop.css';
      const views = app.app.get(ViewRenderer);
      const tags = [
        '<meta property="csp-nonce" nonce="a&#34;b">',
        '<script type="module" src="http://localhost:5173/@vite/client" nonce="a&#34;b"></script>',
        '<script type="module" src="http://localhost:5173/main.ts" nonce="a&#34;b"></script>',
      ];
      expect((await app.get(`/page?name=shop.css&${query}`)).text).toContain(
        `${views.assetUrl('shop.css')} ${tags.join('\n')} ${views.assetUrl('lib/lib.js')}`,
      );
      expect((await app.get(`/page?name=shop.ccs&${query}`)).status).toBe(500);
      expect(app.errors).toMatchObject([{ message: expect.stringContaining('Did you mean "shop.css"?') }]);
    });
  });
});

describe('the option', () => {
  test.each([
    [{ root: 'no-such-folder' }, /assets\.root is .*no-such-folder, which is not a folder/],
    [{ mounts: { lib: 'no-such-folder' } }, /assets\.mounts\.lib is .* not a folder/],
    [{ mounts: { 'a/b': 'docs' } }, /must be one folder name/],
    [{ mounts: { img: 'docs' } }, /would hide "img\/logo.svg"/],
    [{ root: '.' }, /holds the application itself/],
    [{ vite: { outDir: '..' } }, /holds the application itself/],
    [{ mount: {} }, /Did you mean "mounts"/],
    [{ path: '/' }, /must be a path such as/],
    [{ origin: 'cdn.example.com' }, /must be an origin/],
    [{ vite: {} }, /needs "outDir"/],
    [{ vite: { outDir: 'built', devServer: 'localhost:5173' } }, /must be a URL/],
  ])('%j fails start-up', async (assets, message) => {
    await expect(startApp('express', shop(assets))).rejects.toThrow(message);
  });

  test('a route that the assets hide is reported', async () => {
    const routes = { '/assets/:id': () => ({}), '/assets-list': () => ({}) };
    const { warnings } = await startApp('express', { ...shop(), routes });
    expect(warnings).toEqual([expect.stringContaining('GET /assets/:id never reaches its handler')]);
  });

  test('without it, nothing is served and assetUrl says what is missing', async () => {
    const { app, get } = await startApp('express', {
      routes: { '/assets/a': () => ({ own: true }) },
      options: { handlers: 'explicit' },
    });
    expect((await get('/assets/a')).json()).toEqual({ own: true });
    expect(() => app.get(ViewRenderer).assetUrl('a')).toThrow('needs the module\'s option "assets"');
  });
});
