import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { chromium } from 'playwright-core';
import { onBothPlatforms } from '../../../test/support/app.js';
import { AppModule } from '../src/app.module.js';

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its executable.');
  return found;
}

let browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] });
});
afterAll(() => browser?.close());

onBothPlatforms('the bookshop in Chromium', (start) => {
  async function visit(path, htmx = 'htmx.org') {
    const shop = await start({ module: [AppModule] });
    const page = await browser.newPage({ baseURL: `http://127.0.0.1:${shop.port}`, locale: 'en-GB' });
    await page.route('**/htmx.js', (route) => route.fulfill({ path: `node_modules/${htmx}/dist/htmx.min.js` }));
    await page.goto(path);
    return page;
  }

  async function fillIn(page) {
    await page.getByLabel('Title').fill('Emma <3');
    await page.getByLabel('Author').fill('Jane Austen');
    await page.getByLabel('Genre').selectOption('Novel');
    await page.getByLabel('Price').fill('9.50');
  }

  test('the form shows its errors, then a notice once; a reload adds nothing', async () => {
    const page = await visit('/books/new');
    await fillIn(page);
    await page.getByLabel('Price').fill('cheap');
    const [refused] = await Promise.all([page.waitForResponse('**/books'), page.getByRole('button').click()]);
    expect(refused.status()).toBe(422);
    expect(await page.locator('.error').textContent()).toBe('Enter a price such as 12.50');
    expect(await page.getByLabel('Title').inputValue()).toBe('Emma <3');

    await page.getByLabel('Price').fill('9.50');
    await page.getByRole('button').click();
    expect(await page.getByRole('status').textContent()).toBe('“Emma <3” is on the shelf.');
    expect(new URL(page.url()).pathname).toBe('/books/9');

    await page.reload();
    expect(await page.getByRole('status').count()).toBe(0);
    await page.goto('/books');
    expect(await page.locator('.shelf li').count()).toBe(9);
  });

  test.each(['htmx.org', 'htmx2'])(
    'with %s, search swaps the results and the back button restores the page',
    async (htmx) => {
      const page = await visit('/books', htmx);
      const answered = page.waitForResponse('**/books?q=austen');
      await page.getByRole('searchbox').pressSequentially('austen');
      expect(await (await answered).text()).not.toContain('<html');
      await page.waitForFunction('document.querySelectorAll(".shelf li").length === 1');

      await page.getByRole('link', { name: 'Persuasion' }).click();
      await page.waitForURL('**/books/6');
      await page.goBack();
      expect(await page.locator('h1').textContent()).toBe('All books');
      expect(await page.locator('.shelf strong').allTextContents()).toEqual(['Persuasion']);

      await page.goBack();
      await page.waitForFunction('document.querySelectorAll(".shelf li").length === 8');
      expect(await page.locator('header').count()).toBe(1);
    },
  );

  test.each(['htmx.org', 'htmx2'])('with %s, a flash survives HX-Redirect', async (htmx) => {
    const page = await visit('/books/new', htmx);
    await page.evaluate('document.forms[0].setAttribute("hx-post", "/books"); htmx.process(document.body)');
    await fillIn(page);
    const [posted] = await Promise.all([page.waitForResponse('**/books'), page.getByRole('button').click()]);
    expect(posted.headers()['hx-redirect']).toBe('/books/9');
    expect(await page.getByRole('status').textContent()).toBe('“Emma <3” is on the shelf.');
  });
});
