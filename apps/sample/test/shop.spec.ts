import { expect, test } from '@jest/globals';
import { onBothPlatforms } from '../../../test/support/app.js';
import { AppModule } from '../src/app.module.js';

const html = { accept: 'text/html' };

onBothPlatforms('the bookshop', (start) => {
  const open = () => start({ module: [AppModule] });

  test.each([
    ['/', 200, 'Books for long winter evenings'],
    ['/books?q=austen', 200, '<strong>Persuasion</strong>'],
    ['/books/1', 200, 'by Mary Shelley'],
    ['/book-of-the-month', 200, '<h1>The Moonstone</h1>'],
    ['/help/delivery', 200, 'travels free'],
    ['/help/returns', 200, 'within thirty days'],
    ['/help/nothing', 404, 'out of print'],
    ['/WEB-INF/jsp/help/returns.njk', 404, 'out of print'],
    ['/books/99', 404, 'out of print'],
  ])('%s answers %i', async (path, status, text) => {
    const shop = await open();
    const page = await shop.get(path, html);
    expect(page.status).toBe(status);
    expect(page.text).toContain(text);
    expect(page.text).toContain('Marginalia');
    expect(shop.errors).toEqual([]);
  });

  test('the list comes in German and as JSON', async () => {
    const shop = await open();
    expect((await shop.get('/books', { ...html, 'accept-language': 'de-CH' })).text).toContain('<h1>Alle Bücher</h1>');
    const data = (await shop.get('/books?q=effi', { accept: 'application/json' })).json();
    expect(data).toEqual({ q: 'effi', books: [expect.objectContaining({ title: 'Effi Briest' })] });
  });

  test('the export holds no formula', async () => {
    const shop = await open();
    await shop.post('/books', { title: '=1+"1"', author: '@SUM(A1)', genre: 'Novel', price: '2' });
    const csv = await shop.get('/books/export', { accept: 'text/html,*/*;q=0.8' });
    expect(csv.type).toBe('text/csv; charset=utf-8');
    expect(csv.text.split('\r\n').at(-2)).toBe(`"'=1+""1""","'@SUM(A1)","Novel","2.00"`);
    expect((await shop.get('/books', { accept: 'text/csv' })).text).toBe(csv.text);
  });
});
