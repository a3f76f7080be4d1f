import { expect, test } from '@jest/globals';
import { onBothPlatforms, startApp } from '../../../test/support/app.js';
import { useChromium } from '../../../test/support/browser.js';
import { AppModule } from '../src/app.module.js';
import { setUp } from '../src/set-up.js';

const chromium = useChromium();

async function visit(platform, path, htmx = 'htmx.org') {
  const shop = await startApp(platform, { module: [AppModule], before: setUp });
  const page = await chromium().newPage({ baseURL: `http://127.0.0.1:${shop.port}`, locale: 'en-GB' });
  await page.route('**/htmx.min.js', (route) => route.fulfill({ path: `node_modules/${htmx}/dist/htmx.min.js` }));
  await page.goto(path);
  return page;
}

async function fillIn(page) {
  await page.getByLabel('Title').fill('Emma <3');
  await page.getByLabel('Author').fill('Jane Austen');
  await page.getByLabel('Genre').selectOption('Novel');
  await page.getByLabel('Price').fill('9.50');
}

async function submit(page) {
  const posted = page.waitForResponse((response) => response.request().method() === 'POST');
  await page.getByRole('button', { name: 'Put it on the shelf' }).click();
  return posted;
}

const hasFocus = (page, selector) => page.locator(`${selector}:focus`).waitFor();

// The forms run on Express, whose FileInterceptor the shop uses.
test('the form is filled in wrongly, then rightly; a reload adds nothing', async () => {
  const page = await visit('express', '/books/new');
  const blurb = '\nShe means well.\n</textarea> Café';
  await fillIn(page);
  await page.getByLabel('Price').fill('cheap');
  await page.getByLabel('Description').fill(blurb);
  await page.getByLabel('Signed copy').check();
  await page.getByLabel('Cover').setInputFiles('LICENSE');
  expect((await submit(page)).status()).toBe(422);

  await hasFocus(page, '.summary');
  expect(await page.title()).toBe('Error: Add a book · Marginalia');
  const problems = page.getByRole('alert').getByRole('link');
  expect(await problems.allTextContents()).toEqual([
    'Enter “Price” as a number such as 12.50',
    'Choose a JPEG, PNG or WebP image',
  ]);
  const typed = ['Title', 'Genre', 'Price', 'Description'].map((label) => page.getByLabel(label).inputValue());
  expect(await Promise.all(typed)).toEqual(['Emma <3', 'Novel', 'cheap', blurb]);
  expect(await page.getByLabel('Signed copy').isChecked()).toBe(true);
  const notes = await page.locator('#price[aria-invalid=true]').getAttribute('aria-describedby');
  expect((await page.locator(`#${notes}`).textContent()).trim()).toBe('Error: Enter “Price” as a number such as 12.50');

  await problems.first().click();
  await hasFocus(page, '#price');
  await page.getByLabel('Price').fill('9.50');
  await page.getByLabel('Cover').setInputFiles('docs/sample.png');
  await submit(page);
  expect(await page.getByRole('status').textContent()).toBe('“Emma <3” is on the shelf.');
  expect(new URL(page.url()).pathname).toBe('/books/13');
  await page.waitForFunction('document.querySelector("img.cover").naturalWidth > 0');

  await page.reload();
  expect(await page.getByRole('status').count()).toBe(0);
  await page.goto('/books');
  expect(await page.locator('#results .label').textContent()).toBe('13 books');
});

test('a book is edited, and then deleted', async () => {
  const page = await visit('express', '/books/6');
  await page.getByRole('link', { name: 'Edit this book' }).click();
  expect(await page.getByLabel('Title').inputValue()).toBe('Persuasion');
  await page.getByLabel('Price').fill('7');
  await submit(page);
  expect(await page.locator('.price').textContent()).toBe('€7.00');

  await page.getByRole('link', { name: 'Edit this book' }).click();
  await page.getByText('Delete this book').click();
  await page.getByRole('button', { name: 'Yes, delete it' }).click();
  expect(await page.getByRole('status').textContent()).toBe('“Persuasion” is off the shelf.');
  expect(await page.locator('#results .label').textContent()).toBe('11 books');
});

test('the list is saved as a file', async () => {
  const page = await visit('express', '/books');
  const saving = page.waitForEvent('download');
  await page.getByRole('link', { name: 'Download as CSV' }).click();
  expect((await saving).suggestedFilename()).toBe('books.csv');
});

test.each(['htmx.org', 'htmx2'])('with %s, a flash survives HX-Redirect', async (htmx) => {
  const page = await visit('express', '/books/new', htmx);
  await page.evaluate('document.forms[0].setAttribute("hx-post", "/books/new"); htmx.process(document.body)');
  await fillIn(page);
  expect((await submit(page)).headers()['hx-redirect']).toBe('/books/13');
  expect(await page.getByRole('status').textContent()).toBe('“Emma <3” is on the shelf.');
});

onBothPlatforms('the bookshop in Chromium', (_, platform) => {
  test('the pager keeps a search that htmx made', async () => {
    const page = await visit(platform, '/books?page=2');
    await page.getByRole('searchbox').fill('w');
    await page.waitForURL('**/books?q=w');
    expect(await page.locator('.pager').count()).toBe(0);
    await page.getByRole('searchbox').fill('a');
    await page.getByRole('link', { name: 'Next' }).click();
    await page.waitForURL('**/books?q=a&page=2');
    expect(await page.getByRole('searchbox').inputValue()).toBe('a');
    expect(await page.locator('.shelf strong').allTextContents()).toEqual(['Dracula', 'The Lost World', 'Flatland']);
  });

  test.each(['htmx.org', 'htmx2'])(
    'with %s, search swaps the results and the back button restores the page',
    async (htmx) => {
      const page = await visit(platform, '/books', htmx);
      const answered = page.waitForResponse('**/books?q=austen');
      // In one input event: on a busy machine, a pause between keys would add a search to the history.
      await page.getByRole('searchbox').fill('austen');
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
});
