import { existsSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import * as views from 'nest-view-resolution';
import { InternalResourceView, InternalResourceViewResolver, ModelAndView } from 'nest-view-resolution';
import { inProduction, onBothPlatforms } from '../support/app.js';
import { folder, writeFiles } from '../support/folder.js';

onBothPlatforms('files under webRoot', (start) => {
  const routes = { '/go': ({ query }) => new ModelAndView(query.view, { a: 'model' }) };
  const view = (site, name) => site.get(`/go?view=${encodeURIComponent(name)}`);

  test('are rendered or sent by their extension, and never served by URL', async () => {
    const png = Buffer.from([0x89, 0x50, 0, 0xff]);
    const site = await start({
      files: {
        'w/page.njk': '{{ a }} {{ b }} {% include "w/part.njk" %}',
        'w/part.njk': 'part',
        'w/a b.png': png,
        'w/empty.txt': '',
        'w/raw': 'raw',
      },
      routes: { ...routes, '/both': () => new InternalResourceView('/w/page.njk', { alwaysInclude: true }) },
      options: (webRoot) => ({ webRoot, sharedModel: () => ({ a: 'shared', b: 'shared' }) }),
    });
    expect(await view(site, 'forward:/w/page.njk')).toMatchObject({
      text: 'model shared part',
      type: 'text/html; charset=utf-8',
    });
    expect((await site.get('/both')).text).toBe('shared shared part');
    expect(await view(site, 'forward:/w/a b.png')).toMatchObject({
      bytes: png,
      type: 'image/png',
      headers: { 'content-length': '4' },
    });
    expect(await view(site, 'forward:/w/empty.txt')).toMatchObject({ status: 200, text: '' });
    expect((await view(site, 'forward:/w/raw')).type).toBe('application/octet-stream');
    expect((await site.get('/w/page.njk')).status).toBe(404);
    expect(site.errors).toEqual([]);
  });

  test('no path, encoded or linked, leaves the folder or reaches a dotfile', async () => {
    const top = folder({
      'secret.txt': 'SECRET',
      'web-private/s.txt': 'SECRET',
      'web/.env': 'SECRET',
      'web/.git/config': 'SECRET',
      'web/other.txt': 'SECRET',
      'web/in/ok.txt': 'ok',
    });
    const links = { 'out.txt': 'secret.txt', dir: 'web-private', 'env.txt': 'web/.env', 'alias.txt': 'web/in/ok.txt' };
    for (const [name, target] of Object.entries(links)) symlinkSync(join(top, target), join(top, 'web/in', name));
    const site = await start({
      routes,
      options: { webRoot: join(top, 'web'), resolvers: [new InternalResourceViewResolver({ prefix: '/in/' })] },
    });
    const names = [
      ...[
        '/../secret.txt',
        '/in/%2e%2e/%2E%2E/secret.txt',
        '/..%2fsecret.txt',
        '/in/..%5c..%5csecret.txt',
        '/.env',
        '/%2eenv',
        '/.git/config',
        '/in/ok.txt%00',
      ].map((path) => `forward:${path}`),
      ...['out.txt', 'dir/s.txt', 'env.txt', '../other.txt', '%2e%2e/other.txt', '.%2e/other.txt', '.\t./other.txt'],
    ];
    for (const name of names) expect([name, (await view(site, name)).status >= 400]).toEqual([name, true]);
    expect((await view(site, 'alias.txt')).text).toBe('ok');
  });

  class OwnChainable extends views.UrlBasedViewResolver {
    constructor(
      private webRoot,
      options,
    ) {
      super({ ...options, viewClass: InternalResourceView });
    }
    buildView(name) {
      return existsSync(join(this.webRoot, this.getPrefix() + name + this.getSuffix())) ? super.buildView(name) : null;
    }
  }

  test.each([
    ['the built-in resolver', (_, options) => new views.ChainableUrlBasedViewResolver(options)],
    ["a user's own", (webRoot, options) => new OwnChainable(webRoot, options)],
  ])('with %s, the first folder shadows the second, and a name in neither is a 404', async (_, chainable) => {
    const site = await start({
      files: {
        'WEB-INF/page/both.njk': 'page {{ a }}',
        'WEB-INF/page/one.njk': 'one',
        'WEB-INF/jsp/both.njk': 'jsp',
        'WEB-INF/jsp/two.njk': 'two {{ a }}',
      },
      routes,
      options: (webRoot) => ({
        webRoot,
        resolvers: [
          chainable(webRoot, { prefix: '/WEB-INF/page/', suffix: '.njk', order: 0 }),
          new InternalResourceViewResolver({ prefix: '/WEB-INF/jsp/', suffix: '.njk', order: 1 }),
        ],
      }),
    });
    expect(await Promise.all(['both', 'one', 'two'].map(async (name) => (await view(site, name)).text))).toEqual([
      'page model',
      'one',
      'two model',
    ]);
    expect(site.warnings).toEqual([]);
    expect((await view(site, 'neither')).json()).toEqual({ statusCode: 404, message: 'Not Found' });
    expect(site.warnings).toEqual([expect.stringContaining(join(site.root, 'WEB-INF/jsp/neither.njk'))]);
    expect(site.errors).toEqual([]);
  });

  test('a file can come and go, and its 404 keeps the private path to itself', async () => {
    const site = await start({ files: { 'reports/old.csv': '' }, routes, options: (webRoot) => ({ webRoot }) });
    expect((await view(site, 'forward:/reports/new.csv')).text).not.toContain('reports');
    writeFiles(site.root, { 'reports/new.csv': 'a,b' });
    expect((await view(site, 'forward:/reports/new.csv')).text).toBe('a,b');
    rmSync(join(site.root, 'reports/new.csv'));
    expect((await view(site, 'forward:/reports/new.csv')).status).toBe(404);
  });

  test('in production a template is remembered, and other files still come and go', () =>
    inProduction(async () => {
      const site = await start({
        files: { 'page.njk': 'old', 'a.txt': 'old' },
        routes,
        options: (webRoot) => ({ webRoot }),
      });
      const texts = (...names) => Promise.all(names.map(async (name) => (await view(site, `forward:/${name}`)).text));
      expect(await texts('page.njk', 'a.txt')).toEqual(['old', 'old']);
      expect((await view(site, 'forward:/new.njk')).status).toBe(404);
      rmSync(join(site.root, 'page.njk'));
      writeFiles(site.root, { 'a.txt': 'newer', 'new.njk': 'new' });
      expect(await texts('page.njk', 'a.txt', 'new.njk')).toEqual(['old', 'newer', 'new']);
      rmSync(join(site.root, 'a.txt'));
      expect((await view(site, 'forward:/a.txt')).status).toBe(404);
    }));

  test('a file or page with status 205 has no body', async () => {
    const site = await start({
      files: { 'a.txt': 'text', 'page.njk': 'page' },
      routes: { '/go': ({ query }) => new ModelAndView(query.view, {}, { status: 205 }) },
      options: (webRoot) => ({ webRoot }),
    });
    for (const name of ['forward:/a.txt', 'forward:/page.njk', 'page']) {
      expect(await view(site, name)).toMatchObject({ status: 205, text: '', headers: { 'content-length': '0' } });
    }
  });

  test('start-up warns when an InternalResourceViewResolver hides later resolvers', async () => {
    const chain = (viewNames) => ({
      options: {
        resolvers: [new InternalResourceViewResolver({ order: 0, viewNames }), new views.NunjucksViewResolver()],
      },
    });
    expect((await start(chain(undefined))).warnings).toEqual([expect.stringContaining('hides NunjucksViewResolver')]);
    expect((await start(chain(['legal/*']))).warnings).toEqual([]);
  });
});
