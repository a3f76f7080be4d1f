import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { ChainableUrlBasedViewResolver, NunjucksViewResolver } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { folder, writeFiles } from '../support/folder.js';

const routes = { '/': ({ query }) => query.name };
const page = (site, name) => site.get(`/?name=${encodeURIComponent(name)}`);
const SITE = {
  'layout.njk': '<é{% block a %}{% endblock %}>',
  'page.njk': '{% extends "layout.njk" %}{% block a %}\r\n{% include "part.njk" %}{% endblock %}',
  'part.njk': 'ü',
};
const savedAs = (encoding, addBOM) =>
  Object.fromEntries(Object.entries(SITE).map(([name, text]) => [name, iconv.encode(text, encoding, { addBOM })]));

onBothPlatforms('template files', (start) => {
  test.each([
    ['UTF-8 with a byte-order mark', 'utf-8', true, undefined],
    ['UTF-16LE with a mark', 'utf-16le', true, undefined],
    ['UTF-16BE with a mark', 'utf-16be', true, undefined],
    ['UTF-8 with a mark that overrules the option', 'utf-8', true, 'windows-1252'],
    ['the Windows-1252 that the option names', 'windows-1252', false, 'windows-1252'],
    ['the UTF-16LE that the option names', 'utf-16le', false, 'utf-16le'],
  ])('saved as %s render like clean ones', async (_, saved, mark, encoding) => {
    const site = await start({ files: savedAs(saved, mark), routes, resolver: { encoding } });
    expect((await page(site, 'page')).text).toBe('<é\r\nü>');
  });

  test.each(['windows-1252', 'utf-16le', 'utf-16be'])(
    'saved as %s without a mark is an error that names the file and the option',
    async (saved) => {
      const site = await start({
        files: { ...SITE, 'layout.njk': iconv.encode(saved === 'windows-1252' ? '<é>' : '<p>', saved) },
        routes,
      });
      expect((await page(site, 'page')).status).toBe(500);
      expect(site.codes()).toEqual(['TEMPLATE_ENCODING']);
      expect(site.errors[0].message).toMatch(/layout\.njk is not valid UTF-8.*"encoding" option/);
    },
  );

  test.each([
    ['NFC', 'NFD'],
    ['NFD', 'NFC'],
  ])('accents and spaces match when the disk has %s and the name %s', async (onDisk, asked) => {
    const files = {
      ['mes cafés/menü.njk'.normalize(onDisk)]: '{% include "./crème.njk" %}'.normalize(asked),
      ['mes cafés/crème.njk'.normalize(onDisk)]: 'found',
    };
    expect((await page(await start({ files, routes }), 'mes cafés/menü'.normalize(asked))).text).toBe('found');
  });

  test('an empty file, one named constructor, a linked folder and a relative root work', async () => {
    const link = join(folder(), 'views');
    symlinkSync(
      folder({ ...SITE, 'empty.njk': '', 'constructor.njk': '{% include "constructor" %}', constructor: 'odd' }),
      link,
    );
    const site = await start({ root: relative(process.cwd(), link), routes });
    expect(await page(site, 'empty')).toMatchObject({ status: 200, text: '', type: 'text/html; charset=utf-8' });
    expect([(await page(site, 'page')).text, (await page(site, 'constructor')).text]).toEqual(['<é\r\nü>', 'odd']);
  });

  test.each([
    ['in the wrong case', 'Books/List'],
    ['with its extension', 'books/list.njk'],
    ['with another extension', 'books/list.html'],
    ['without its folder', 'list'],
  ])('a name %s gets the right one suggested', async (_, name) => {
    const site = await start({ files: { 'books/list.njk': '' }, routes });
    expect((await page(site, name)).status).toBe(500);
    expect(site.errors[0].message).toContain('Did you mean "books/list"?');
  });

  test('no name or include leaves its folder; a folder is no view', async () => {
    const top = folder({
      'views/site/folder.njk/x': '',
      'views/site/inc.njk': '{% include "../../views-private/secret.njk" %}',
      'views/admin.njk': '',
      'views-private/secret.njk': '',
    });
    const site = await start({
      root: join(top, 'views'),
      routes,
      resolver: { prefix: 'site/' },
    });
    const names = [
      '../admin',
      'x/../../admin',
      '..\\admin',
      '../../views-private/secret',
      join(top, 'views/admin'),
      'inc.njk\0',
      '',
      'folder',
      'x'.repeat(300),
    ];
    for (const name of names) await page(site, name);
    expect(site.codes()).toEqual(names.map(() => 'VIEW_NOT_FOUND'));
    expect((await page(site, 'inc')).status).toBe(500);
  });

  test('a file in a search path can be included, but is no view', async () => {
    const site = await start({
      files: { 'uses.njk': '{% include "widget.njk" %}' },
      routes,
      resolver: { searchPaths: [folder({ 'widget.njk': 'widget' })] },
    });
    expect((await page(site, 'uses')).text).toBe('widget');
    expect((await page(site, 'widget')).status).toBe(500);
    expect(site.codes()).toEqual(['VIEW_NOT_FOUND']);
  });

  test("a folder's name suggests its index, and the error lists the files tried by every resolver", async () => {
    const site = await start({
      files: { 'home/index.njk': '', 'hose.njk': '' },
      routes,
      options: (root) => ({
        webRoot: root,
        resolvers: [
          new NunjucksViewResolver({ root, localized: true }),
          new ChainableUrlBasedViewResolver({ suffix: '.html' }),
        ],
      }),
    });
    await site.get('/?name=home', { 'accept-language': 'de' });
    expect(site.errors[0].message).toContain('Did you mean "home/index"?');
    expect(site.errors[0].tried).toEqual(['home_de.njk', 'home.njk', 'home.html'].map((file) => join(site.root, file)));
  });

  test('without reload a warm page needs none of its files', async () => {
    const site = await start({
      files: { ...SITE, 'part.njk': 'ü{% include "late.njk" ignore missing %}' },
      routes,
      resolver: { reload: false },
    });
    await page(site, 'page');
    rmSync(site.root, { recursive: true });
    writeFiles(site.root, { 'late.njk': 'late' });
    expect((await page(site, 'page')).text).toBe('<é\r\nü>');
  });

  test('with reload, edited, new and deleted files show at the next request', async () => {
    const site = await start({ files: SITE, routes, resolver: { reload: true } });
    expect([(await page(site, 'page')).status, (await page(site, 'new')).status]).toEqual([200, 500]);
    writeFiles(site.root, { 'layout.njk': '[é{% block a %}{% endblock %}]', 'new.njk': 'new' });
    expect([(await page(site, 'page')).text, (await page(site, 'new')).text]).toEqual(['[é\r\nü]', 'new']);
    rmSync(join(site.root, 'new.njk'));
    await page(site, 'new');
    expect(site.codes()).toEqual(['VIEW_NOT_FOUND', 'VIEW_NOT_FOUND']);
  });

  test('a failed load is not cached', async () => {
    const site = await start({ files: { 'page.njk': '{% if %}' }, routes, resolver: { reload: false } });
    await page(site, 'page');
    rmSync(join(site.root, 'page.njk'));
    mkdirSync(join(site.root, 'page.njk')); // Unreadable, even to root.
    await page(site, 'page');
    rmSync(join(site.root, 'page.njk'), { recursive: true });
    writeFiles(site.root, { 'page.njk': Buffer.alloc(10 * 1024 * 1024 + 1, 'x') });
    await page(site, 'page');
    writeFiles(site.root, { 'page.njk': '{% include "part.njk" %}' });
    await page(site, 'page');
    writeFiles(site.root, { 'part.njk': 'mended' });
    expect((await page(site, 'page')).text).toBe('mended');
    expect(site.codes()).toEqual(['TEMPLATE_ERROR', 'FILE_UNREADABLE', 'TEMPLATE_TOO_LARGE', 'TEMPLATE_ERROR']);
  });

  test('a filter can render other templates through the environment', async () => {
    const filters = {
      embed(name) {
        return this.env.renderString('{% include name %}', { name });
      },
    };
    const site = await start({
      files: { 'page.njk': '{{ "constructor" | embed }}', constructor: '\ufeffinner' },
      routes,
      resolver: { filters },
    });
    expect((await page(site, 'page')).text).toBe('inner');
  });
});
