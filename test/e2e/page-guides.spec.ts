// Runs the examples of docs/links.md, docs/translations.md and docs/fragments-and-negotiation.md as they are written.
import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import * as common from '@nestjs/common';
import * as messageFormat from 'intl-messageformat';
import * as library from 'nest-view-resolution';
import * as rxjs from 'rxjs';
import ts from 'typescript';
import { codeBlocks } from '../../scripts/markdown.js';
import { onBothPlatforms, until } from '../support/app.js';
import { open } from '../support/client.js';
import { folder } from '../support/folder.js';

class BookStore {
  books = Array.from({ length: 45 }, (_, at) => ({ id: at + 1, title: `Tea & ${at + 1}`, price: 9.5 }));
  all = async () => this.books;
  search = (words) => this.books.filter(({ title }) => title.includes(words));
  add = (form) => (this.books = [{ id: 46, ...form }])[0];
}

/** The page's templates in a folder, and what the example that contains `marker` exports. */
function exampleOf(page, marker) {
  const blocks = codeBlocks(readFileSync(`docs/${page}.md`, 'utf8'));
  const templates = blocks.filter(({ file }) => file).map(({ file, code }) => [file.replace('views/', ''), code]);
  const root = folder(Object.fromEntries(templates));
  const { code } = blocks.find(({ language, code }) => language === 'ts' && code.includes(marker));
  const compilerOptions = {
    module: 'commonjs',
    target: 'es2022',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const resolvers = [new library.NunjucksViewResolver({ root })];
  const modules = { 'intl-messageformat': messageFormat, rxjs };
  const scope = {
    ...common,
    ...library,
    BookStore,
    ViewResolutionModule: { forRoot: (options) => library.ViewResolutionModule.forRoot({ resolvers, ...options }) },
    require: (name) => modules[name],
    exports: {},
  };
  const names = Object.keys(scope).filter((name) => name !== 'default');
  const { outputText } = ts.transpileModule(code, { compilerOptions });
  new Function(...names, outputText)(...names.map((name) => scope[name]));
  return { root, ...scope.exports };
}

const linksOf = ({ text }, pattern) =>
  [...text.matchAll(new RegExp(`${pattern} href="(.*?)"`, 'g'))].map(([, href]) => href.replaceAll('&amp;', '&'));

onBothPlatforms('The guides', (start) => {
  test('a pager keeps the search', async () => {
    const { AppModule } = exampleOf('links', 'class BooksController');
    const { get } = await start({ module: [AppModule], before: (app) => app.setGlobalPrefix('shop') });
    const first = await get('/shop/books?q=Tea+%26');
    expect(linksOf(first, 'rel="\\w+"')).toEqual(['/shop/books?q=Tea+%26&page=2']);
    const second = await get(linksOf(first, 'rel="next"')[0]);
    expect(linksOf(second, 'rel="\\w+"')).toEqual(['/shop/books?q=Tea+%26&page=1', '/shop/books?q=Tea+%26&page=3']);
    expect(linksOf(second, '<a')[0]).toBe('/shop/books/21');
    expect((await get('/shop/books/21')).text).toMatch(
      /src="\/shop\/covers\/21\.jpg\?width=320".*href="about:invalid"/s,
    );
  });

  test('a language link is remembered', async () => {
    const { AppModule } = exampleOf('translations', 'class HomeController');
    const visitor = (await start({ module: [AppModule] })).visitor();
    const english = { 'accept-language': 'fr, en-GB;q=0.8' };
    const first = await visitor.get('/?a=1', english);
    expect(first.text).toMatch(/lang="en".*20 books.*€9\.50.*March 1, 2025/s);
    await visitor.get(linksOf(first, '<a')[1], english);
    const later = await visitor.get('/', english);
    expect(later.text).toMatch(/lang="de".*20 Bücher.*9,50\s€.*1\. März 2025/s);
    expect(later.headers.vary).toBe('Cookie');
    expect((await visitor.get('/?lang=en')).text).toContain('20 books');
  });

  test('htmx gets the results alone', async () => {
    const { AppModule } = exampleOf('fragments-and-negotiation', 'class BooksController');
    const { get } = await start({ module: [AppModule] });
    expect((await get('/books?q=45', { 'hx-request': 'true' })).text).toBe('<li>Tea &amp; 45</li>');
  });

  test("a list updates over server-sent events in each listener's language", async () => {
    const { root, StockController } = exampleOf('fragments-and-negotiation', 'class StockController');
    const { app, port, get, post } = await start({
      root,
      controllers: [StockController],
      providers: [BookStore],
      options: { handlers: 'explicit', helpers: true },
    });
    const path = JSON.parse(/EventSource\((.*?)\)/.exec((await get('/stock')).text)[1]);
    const heard = { de: '', en: '' };
    for (const language of Object.keys(heard)) {
      void open(port, path, { headers: { 'accept-language': language } }).then((events) =>
        events.on('data', (chunk) => (heard[language] += chunk)).on('error', () => {}),
      );
    }
    await until(() => app.get(StockController).changes.observers.length === 2);
    await post('/stock', { title: '<Emma>', price: 1234.5 }, { 'accept-language': 'fr' });
    await until(() => Object.values(heard).every((text) => text.includes('</li>')));
    expect(heard.de.match(/^data: .*/gm)).toEqual(['data: <li>&lt;Emma&gt;: 1.234,5</li>']);
    expect(heard.en.match(/^data: .*/gm)).toEqual(['data: <li>&lt;Emma&gt;: 1,234.5</li>']);
  });

  test('a list is downloaded', async () => {
    const { ExportController } = exampleOf('fragments-and-negotiation', 'class ExportController');
    const { get } = await start({ controllers: [ExportController], providers: [BookStore] });
    const { headers, text } = await get('/export');
    expect(headers['content-disposition']).toContain("filename*=UTF-8''B%C3%BCcher.csv");
    expect(text.split('\r\n', 2)).toEqual(['\ufeff"Number","Title"', '1,"Tea & 1"']);
  });
});
