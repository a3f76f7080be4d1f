import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { recordViews } from 'nest-view-resolution/testing';
import { onBothPlatforms, startApp } from '../../../test/support/app.js';
import { AppModule } from '../src/app.module.js';
import { GENRES } from '../src/books/book.dto.js';
import { setUp } from '../src/set-up.js';
import { FIELD_LABELS, RULE_MESSAGES } from '../src/translations/form-errors.js';
import { GERMAN } from '../src/translations/german.js';

const SHOP = { module: [AppModule], before: setUp };
const html = { accept: 'text/html' };
const german = { ...html, 'accept-language': 'de-CH' };
const EMMA = { title: 'Emma', author: 'Jane Austen', genre: 'Novel', price: '9.50', blurb: '' };
const PNG = readFileSync('docs/sample.png');

onBothPlatforms('the bookshop', (start) => {
  test('every page answers, in English and in German', async () => {
    const shop = await start(SHOP);
    const pages = [
      ['/', 200, 'Books for long winter evenings', 'Bücher für lange Winterabende'],
      ['/books?q=austen', 200, 'One book', '10,90\u00a0€'],
      ['/books?q={', 200, 'Nothing matches “{”', 'Keine Treffer für „{“'],
      ['/books/1', 200, 'by Mary Shelley', 'von Mary Shelley'],
      ['/books/new', 200, 'Choose one', 'Bitte wählen'],
      ['/books/1/edit', 200, 'value="11.90"', '<option value="Gothic" selected>Schauerroman'],
      ['/book-of-the-month', 200, '<h1>The Moonstone</h1>', 'Krimi'],
      ['/about', 200, 'made-up bookshop', 'Impressum'],
      ['/help/delivery', 200, 'travels free', 'kostenlos'],
      ['/help/returns', 200, 'within thirty days', 'dreißig Tage'],
      ['/help/nothing', 404, 'out of print', 'vergriffen'],
      ['/WEB-INF/jsp/help/returns.njk', 404, 'out of print', 'vergriffen'],
      ['/help/returns', 200, '<title>Returns ·', '<h1>Rückgabe</h1>'],
      ['/books?q=a&q=b', 200, 'Nothing matches', 'Keine Treffer'],
      ['/books/x/edit', 404, 'out of print', 'vergriffen'],
      ['/books/99', 404, 'out of print', 'vergriffen'],
    ];
    for (const [path, status, ...texts] of pages) {
      for (const [index, headers] of [html, german].entries()) {
        const { status: answered, text } = await shop.get(path, headers);
        expect([path, answered, text]).toEqual([path, status, expect.stringContaining(texts[index])]);
        expect(text).toContain(`<html lang="${['en', 'de'][index]}">`);
      }
    }
    expect(shop.errors).toEqual([]);
  });

  test('the list comes as JSON', async () => {
    const shop = await start(SHOP);
    const data = (await shop.get('/books?q=effi', { accept: 'application/json' })).json();
    const books = [expect.objectContaining({ title: 'Effi Briest' })];
    expect(data).toEqual({ q: 'effi', books, total: 1, page: 1, pages: 1 });
  });

  test('the pager keeps the search, and a page that does not exist gives the nearest', async () => {
    const shop = await start(SHOP);
    const pagerOf = async (query) => {
      const { text } = await shop.get(`/books?${query}`, html);
      return [...text.matchAll(/rel="(?:prev|next)" href="(.*?)"|Page \d+ of \d+/g)].map(([all, link]) => link ?? all);
    };
    expect(await pagerOf('q=e')).toEqual(['Page 1 of 2', '/books?q=e&amp;page=2']);
    expect(await pagerOf('page=99&q=e')).toEqual(['/books?page=1&amp;q=e', 'Page 2 of 2']);
    for (const page of ['-1', 'x', '1.5'])
      expect(await pagerOf(`page=${page}`)).toEqual(['Page 1 of 2', '/books?page=2']);
    expect(await pagerOf('q=austen')).toEqual([]);
  });

  test('the export holds no formula', async () => {
    const shop = await start(SHOP);
    await shop.post('/books/new', { title: '=1+"1"', author: '@SUM(A1)', genre: 'Novel', price: 2 });
    const csv = await shop.get('/books/export', { accept: 'text/html,*/*;q=0.8' });
    expect(csv.type).toBe('text/csv; charset=utf-8');
    expect(csv.headers['content-disposition']).toMatch(/^attachment; filename="?books\.csv/);
    const lines = csv.text.split('\r\n');
    expect(lines.at(-2)).toBe(`"'=1+""1""","'@SUM(A1)","Novel",2`);
    expect((await shop.get('/books?q=sum', { accept: 'text/csv' })).text).toBe(`${lines[0]}\r\n${lines.at(-2)}\r\n`);
  });

  test('the stylesheet and htmx are served under a version', async () => {
    const shop = await start(SHOP);
    const links = (await shop.get('/', html)).text.match(/\/assets\/[\da-f]+\/[^"]+/g);
    const types = await Promise.all(links.map(async (link) => (await shop.get(link)).type.split(';')[0]));
    expect(types).toEqual(['text/css', expect.stringMatching(/javascript$/)]);
  });

  test('every link follows a global prefix', async () => {
    const shop = await start({ ...SHOP, before: (app) => setUp(app.setGlobalPrefix('shop')) });
    for (const path of ['', '/books', '/books/1', '/books/new', '/books/1/edit', '/help/returns', '/books/99']) {
      const { text } = await shop.get(`/shop${path}`, html);
      const links = [...text.matchAll(/(?:href|src|action|hx-get)="(\/[^"]*)"/g)].map(([, link]) => link);
      expect(links.length).toBeGreaterThan(8);
      expect(links.filter((link) => !link.startsWith('/shop'))).toEqual([]);
    }
  });
});

/** The shop on Express, whose FileInterceptor it uses, and a visitor who submits its multipart forms. */
async function openWithVisitor() {
  const shop = await startApp('express', SHOP);
  const visitor = shop.visitor();
  async function submit(path, fields, headers = html) {
    const form = new FormData();
    for (const [name, value] of Object.entries(fields)) form.set(name, value);
    const encoded = new Response(form);
    const type = { 'content-type': encoded.headers.get('content-type') };
    return visitor.request('POST', path, { ...type, ...headers }, Buffer.from(await encoded.arrayBuffer()));
  }
  const book = async (id) => (await shop.get(`/books/${id}`, { accept: 'application/json' })).json().book;
  return { ...shop, visitor, submit, book };
}

const summaryOf = ({ text }) =>
  [...text.matchAll(/<a href="#(\w+)">(.*?)<\/a>/g)].map(([, field, message]) => `${field}: ${message}`);

test('a book is added with a cover, edited and deleted', async () => {
  const { visitor, submit, book, get, errors } = await openWithVisitor();
  const added = await submit('/books/new', {
    ...EMMA,
    signed: 'true',
    arrived: '2025-03-01',
    id: '1',
    cover: new File([PNG], 'emma.html', { type: 'text/html' }),
  });
  expect(added.location).toBe('/books/13');
  expect((await visitor.get('/books/13', german)).text).toMatch(/„Emma“ steht im Regal.*Seit dem 1\. März 2025/s);
  expect((await get('/books/13/edit', html)).text).toContain('type="date" value="2025-03-01"');
  const arrived = '2025-02-28T23:00:00.000Z';
  expect(await book(13)).toEqual({ ...EMMA, id: 13, price: 9.5, blurb: null, arrived, signed: true, hasCover: true });
  expect(await get('/books/13/cover')).toMatchObject({ type: 'image/png', bytes: PNG });

  expect((await submit('/books/13/edit', { ...EMMA, price: '12' })).location).toBe('/books/13');
  expect(await book(13)).toMatchObject({ price: 12, signed: false, hasCover: true });

  expect((await submit('/books/13/delete', {})).location).toBe('/books');
  expect((await visitor.get('/books', html)).text).toContain('“Emma” is off the shelf.');
  for (const path of ['/books/13', '/books/13/cover', '/books/1/cover']) expect((await get(path)).status).toBe(404);
  expect((await submit('/books/13/edit', EMMA)).status).toBe(404);
  expect(errors).toEqual([]);
});

test('a refused form comes back with its errors and its input', async () => {
  const { submit, book, app, errors } = await openWithVisitor();
  const views = recordViews(app);
  const wrong = { title: '', author: '"Anon"', genre: '', price: '1,5', blurb: 'x'.repeat(2001) };
  const page = await submit('/books/1/edit', { ...wrong, cover: new File(['<svg/>'], 'a.png', { type: 'image/png' }) });
  expect([page.status, views.last.viewName]).toEqual([422, 'books/form']);
  expect(summaryOf(page)).toEqual([
    'title: Fill in “Title”',
    'genre: Choose “Genre” from the list',
    'price: Enter “Price” as a number such as 12.50',
    'blurb: Keep “Description” to 2,000 characters',
    'cover: Choose a JPEG, PNG or WebP image',
  ]);
  for (const kept of ['value="&quot;Anon&quot;"', 'value="1,5"', wrong.blurb]) expect(page.text).toContain(kept);
  expect(page.text).not.toContain('Frankenstein');
  expect(await book(1)).toMatchObject({ title: 'Frankenstein' });

  const refusals = [
    [{ title: 'Persuasion' }, 'title: Dieses Buch steht schon im Regal'],
    [{ author: '  ' }, 'author: Füllen Sie „Autor“ aus'],
    [{ price: '0.0000001' }, 'price: „Preis“ muss mindestens 0.01 sein'],
    [{ price: '9.505' }, 'price: Geben Sie „Preis“ als Zahl mit Punkt ein, etwa 12.50'],
    [{ arrived: '2025-02-30' }, 'arrived: Geben Sie „Eingetroffen am“ als Datum ein'],
    [{ cover: new File([PNG, Buffer.alloc(2 ** 21)], 'big.png') }, 'cover: Die Datei ist zu groß'],
  ];
  for (const [fields, error] of refusals) {
    expect(summaryOf(await submit('/books/new', { ...EMMA, ...fields }, german))).toEqual([error]);
  }
  expect(errors).toEqual([]);
});

test('a form on another site changes nothing', async () => {
  const { submit, book } = await openWithVisitor();
  const page = await submit('/books/1/delete', {}, { ...html, 'sec-fetch-site': 'cross-site' });
  expect([page.status, page.text]).toEqual([403, expect.stringContaining('Error 403')]);
  expect(await book(1)).toMatchObject({ title: 'Frankenstein' });
});

test('every message has a German one', () => {
  const folder = 'apps/sample/src';
  const sources = readdirSync(folder, { recursive: true }).filter((name) => /\.(njk|ts)$/.test(name));
  const keys = sources.flatMap((name) =>
    [...readFileSync(`${folder}/${name}`, 'utf8').matchAll(/\bt\("(.*?)"|(?:essage|notice): '(.*?)'/g)].map(
      ([, inTemplate, inCode]) => inTemplate ?? inCode,
    ),
  );
  expect(keys.length).toBeGreaterThan(50);
  expect(
    [...keys, ...GENRES, ...Object.values({ ...RULE_MESSAGES, ...FIELD_LABELS })].filter((key) => !GERMAN.has(key)),
  ).toEqual([]);
});
