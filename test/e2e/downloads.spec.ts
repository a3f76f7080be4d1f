import { expect, test } from '@jest/globals';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { Get, UseInterceptors } from '@nestjs/common';
import { ObjectId } from 'bson';
import contentDisposition from 'content-disposition';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import {
  ContentNegotiatingViewResolver,
  CsvView,
  ModelAndView,
  ModelAndViewException,
  NunjucksViewResolver,
  ViewController,
} from 'nest-view-resolution';
import { renderView } from 'nest-view-resolution/testing';
import { onBothPlatforms, until } from '../support/app.js';
import { open } from '../support/client.js';

const csv = new CsvView({ rows: 'books', columns: { Title: 'title', Price: (book) => book.cents / 100 } });
const books = [{ title: 'Émile, "ou"', cents: -950 }];
const FILE = '\ufeff"Title","Price"\r\n"Émile, ""ou""",-9.5\r\n';

onBothPlatforms('download', (start) => {
  test('sends a name in any script, in a header of plain ASCII', async () => {
    const names = {
      'books.csv': 'books.csv',
      'Bücher "neu"; 100%41.csv': 'Bücher "neu"; 100%41.csv',
      '書籍📚.csv': '書籍📚.csv',
      '../1/2\\3\r\nSet-Cookie: a=b': '.._1_2_3__Set-Cookie: a=b',
      'half\ud83d.csv': 'half_.csv',
      [`${'x'.repeat(20_000)}.csv`]: `${'x'.repeat(179)}…${'x'.repeat(16)}.csv`,
    };
    const { get } = await start({
      files: { 'page.njk': 'text' },
      routes: { '/:at': ({ params }) => new ModelAndView('page', {}, { download: Object.keys(names)[params.at] }) },
    });
    for (const [at, filename] of Object.values(names).entries()) {
      const { headers, text } = await get(`/${at}`);
      expect([text, headers['content-disposition']]).toEqual(['text', expect.stringMatching(/^[ -~]+$/)]);
      expect(contentDisposition.parse(headers['content-disposition'])).toMatchObject({
        type: 'attachment',
        parameters: { filename },
      });
    }
    expect((await get('/1')).headers['content-disposition']).toContain('filename="Bucher ');
  });

  test('stays a download behind a cache', async () => {
    let calls = 0;
    @ViewController()
    @UseInterceptors(CacheInterceptor)
    class ExportController {
      @Get('page')
      page() {
        return new ModelAndView('page', { calls: ++calls }, { download: 'a.txt' });
      }
      @Get('csv')
      csv() {
        return new ModelAndView(csv, { books }, { download: 'a.csv' });
      }
    }
    const { get } = await start({
      files: { 'page.njk': '{{ calls }}' },
      imports: [CacheModule.register()],
      controllers: [ExportController],
    });
    for (const [path, text] of Object.entries({ '/page': '1', '/csv': FILE })) {
      const expected = { text, headers: { 'content-disposition': expect.stringMatching(/^attachment/) } };
      expect([await get(path), await get(path)]).toMatchObject([expected, expected]);
    }
  });

  test('applies to a forward and to a thrown page, and never to an error or a redirect', async () => {
    const saved = (view) => new ModelAndView(view, {}, { download: 'a.txt' });
    const { get, codes } = await start({
      files: { 'page.njk': 'text', 'broken.njk': '{{ missing() }}' },
      routes: {
        '/page': () => 'page',
        '/forward': () => saved('forward:/page'),
        '/thrown': () => Promise.reject(new ModelAndViewException(saved('page'))),
        '/broken': () => saved('broken'),
        '/lost': () => saved('forward:/nowhere'),
        '/redirect': () => saved('redirect:/page'),
        '/empty': () => new ModelAndView('page', {}, { download: '' }),
      },
    });
    const answers = [];
    for (const path of ['/page', '/forward', '/thrown', '/broken', '/lost', '/redirect', '/empty']) {
      const { status, headers } = await get(path);
      answers.push(`${status} ${headers['content-disposition']?.split(';')[0] ?? 'shown'}`);
    }
    expect(answers).toEqual([
      '200 shown',
      '200 attachment',
      '200 attachment',
      '500 shown',
      '404 shown',
      '500 shown',
      '500 shown',
    ]);
    expect(codes()).toEqual(['TEMPLATE_ERROR', 'INVALID_RESULT', 'INVALID_OPTION']);
  });
});

onBothPlatforms('CsvView', (start) => {
  test('is a download, or one format among others, and never takes rows from sharedModel', async () => {
    const { get, errors } = await start({
      files: { 'list.njk': 'page' },
      routes: {
        '/export': () => new ModelAndView(csv, { books: Promise.resolve(books) }, { download: 'books.csv' }),
        '/list': () => new ModelAndView('list', { books }),
        '/slip': () => new ModelAndView(csv, { boks: books }),
      },
      options: (root) => ({
        sharedModel: () => ({ books }),
        resolvers: [new ContentNegotiatingViewResolver({ defaultViews: [csv] }), new NunjucksViewResolver({ root })],
      }),
    });
    expect(await get('/export')).toMatchObject({ text: FILE, type: 'text/csv; charset=utf-8' });
    expect((await get('/list', { accept: 'text/csv' })).text).toBe(FILE);
    expect((await get('/slip')).status).toBe(500);
    expect(errors[0].message).toContain('key "books", not undefined. Did you mean "boks"?');
  });

  test('a bad row late in the file gives an error, and no part of the file', async () => {
    const rows = [...Array(2500).fill(books[0]), { title: ['a'], cents: 1 }];
    const { get, errors } = await start({
      routes: { '/': () => new ModelAndView(csv, { books: rows }, { download: 'books.csv' }) },
    });
    const { status, headers } = await get('/');
    expect([status, headers['content-disposition']]).toEqual([500, undefined]);
    expect(errors[0].message).toContain('in the column "Title" of row 2501');
  });

  test('stops reading a cursor when the client leaves', async () => {
    const cursor = { started: false, closed: false };
    async function* endless() {
      try {
        for (cursor.started = true; ;) yield books[0];
      } finally {
        cursor.closed = true;
      }
    }
    const { app, port, errors } = await start({ routes: { '/': () => new ModelAndView(csv, { books: endless() }) } });
    const answer = open(port, '/').catch(() => {});
    await until(() => cursor.started);
    app.getHttpServer().closeAllConnections();
    await Promise.all([answer, until(() => cursor.closed)]);
    expect(errors).toEqual([]);
  });

  test('warns once of each property that no row has', async () => {
    const columns = { Title: 'titel', Author: 'author.name', Note: 'note' };
    const view = new CsvView({ rows: 'books', columns });
    const rows = [{ title: 'A', author: { name: 'B' } }, { note: 'Only this row has one' }];
    const { get, warnings } = await start({
      routes: {
        '/': () => new ModelAndView(view, { books: rows }),
        '/empty': () => new ModelAndView(view, { books: [] }),
      },
    });
    await Promise.all([get('/'), get('/'), get('/empty')]);
    expect(warnings).toEqual([
      expect.stringMatching(
        /"Title" is empty, because no row of "books" has the property "titel". Did you mean "title"/,
      ),
      expect.stringMatching(/"Author" is empty.*"author.name".*give the column a function/),
    ]);
  });
});

const column = new CsvView({ rows: 'values', columns: { '=Value': (value) => value } });
const linesOf = async (values) => (await renderView(column, { values })).text.split('\r\n').slice(0, -1);

test('numbers stay numbers, and text that a spreadsheet would run stays text', async () => {
  const id = new ObjectId('65f1c0ffee0123456789abcd');
  const cells = [
    ...[
      [-1.5, '-1.5'],
      [0, '0'],
      [-(2n ** 64n), '-18446744073709551616'],
      ['-12.50', '"-12.50"'],
      [false, '"false"'],
    ],
    ...[
      [null, '""'],
      [undefined, '""'],
      [new Date(0), '"1970-01-01T00:00:00.000Z"'],
      [id, `"${id}"`],
      ['a=b', '"a=b"'],
    ],
    ...['=1+1', '+1', '-1+1', '@A1', ' =1', '\t1', '\r1', '\n1', '＝1'].map((text) => [text, `"'${text}"`]),
    [{ toJSON: () => '=1' }, `"'=1"`],
  ];
  const [heading, ...lines] = await linesOf(cells.map(([value]) => value));
  expect([heading.replace('\ufeff', ''), ...lines]).toEqual([`"'=Value"`, ...cells.map(([, line]) => line)]);
});

test.each([[NaN], [-Infinity], [new Date(NaN)], [{}], [['a']], [() => 1]])('%p is no cell', async (value) => {
  await expect(linesOf([value])).rejects.toMatchObject({ code: 'INVALID_RESULT' });
});

test('a CSV parser reads back any text', async () => {
  const unit = fc.oneof(fc.constantFrom(...'",;\r\n\t\0 \\\'=-\ufeff'), fc.string({ unit: 'grapheme', maxLength: 1 }));
  const rows = fc.sample(fc.tuple(fc.string({ unit }), fc.string({ unit })), { seed: 22, numRuns: 2500 });
  const { body } = await renderView(new CsvView({ rows: 'rows', columns: { a: '0', b: '1' } }), { rows });
  const read = parse(body, { bom: true, from: 2 }).flat();
  const written = rows.flat();
  expect(read).toHaveLength(written.length);
  const changed = written.filter((text, at) => read[at] !== text);
  expect(written.filter((text, at) => read[at] !== text && read[at] !== `'${text}`)).toEqual([]);
  expect(changed.filter((text) => !/^\s*[=+\-@＝＋－＠\t\r\n]/.test(text))).toEqual([]);
});

test('with no rows the file has its headings', async () => {
  expect((await renderView(csv, { books: new Set() })).body.toString()).toBe('\ufeff"Title","Price"\r\n');
});

test.each([
  [{ rows: 'a' }],
  [{ rows: 'a', columns: {} }],
  [{ columns: { a: 'a' } }],
  [{ rows: 'a', columns: { a: 1 } }],
])('the options %j are refused', (options) =>
  expect(() => new CsvView(options)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' })),
);
