// Uses the pages that are generated from create-book.dto.ts, in Chromium at the width of a phone.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { launchChromium } from '../support/chromium.js';

const PHONE = { width: 360, height: 740 };

/** What is typed, by label. */
const TYPED = {
  Title: 'Emma <b>&"',
  Year: '1815',
  Price: '9.5',
  Tags: 'classic',
  'Bought on': '2024-03-09',
  'Lent at': '2024-05-01T18:30',
  'Due date': '2024-06-01',
  'Owner email': 'ada@example.com',
  Blurb: 'She means well.\n</textarea> Café',
  'Publisher name': 'John Murray',
};

/** What the book's page then shows. */
const SHOWN = {
  Title: TYPED.Title,
  Genre: 'Science fiction',
  Year: '1815',
  Price: '9.5',
  Condition: 'New',
  Formats: "Paperback, Collector's",
  Tags: 'classic',
  'In stock': 'No',
  'Bought on': '9 Mar 2024',
  'Lent at': '1 May 2024, 18:30',
  'Due date': '1 Jun 2024',
  'Owner email': TYPED['Owner email'],
  Blurb: TYPED.Blurb,
  'Publisher name': 'John Murray',
  'Publisher website': '',
};

export async function useBookPages(origin, screenshots) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ baseURL: origin, locale: 'en-GB', viewport: PHONE });
    await visitEachPage(page, (name) => look(page, screenshots && join(screenshots, name)));
  } finally {
    await browser.close();
  }
}

/** Checks that the page has its stylesheet and fits the phone, and saves pictures of it if there is a path. */
async function look(page, path) {
  await page.waitForLoadState();
  assert.equal(await page.evaluate('getComputedStyle(document.body).margin'), '0px');
  assert.equal(await page.evaluate('document.documentElement.scrollWidth'), PHONE.width);
  if (!path) return;
  await page.screenshot({ path: `${path}-phone.png`, fullPage: true });
  await page.setViewportSize({ width: 1100, height: 700 });
  await page.screenshot({ path: `${path}-desktop.png`, fullPage: true });
  await page.setViewportSize(PHONE);
}

async function visitEachPage(page, look) {
  const field = (label) => page.getByLabel(new RegExp(`^\\s*${label}( \\(optional\\))?\\s*$`));
  const typed = async () =>
    Object.fromEntries(await Promise.all(Object.keys(TYPED).map(async (key) => [key, await field(key).inputValue()])));
  const details = async () => {
    const values = await page.locator('dd').allTextContents();
    return Object.fromEntries((await page.locator('dt').allTextContents()).map((key, at) => [key, values[at]]));
  };
  const press = (role, name) =>
    Promise.all([page.waitForEvent('load'), page.getByRole(role, { name, exact: true }).click()]);
  const addTag = () => page.getByRole('button', { name: 'Add to tags' }).click();
  const notice = () => page.getByRole('status').allTextContents();

  await page.goto('/books');
  await look('empty');
  await press('link', 'Add book');
  assert.ok(await field('In stock').isChecked(), "The form starts with the DTO's defaults.");
  await look('add');

  await addTag();
  for (const [label, text] of Object.entries({ ...TYPED, Year: '1200' })) await field(label).fill(text);
  await field('Reader password').fill('too short');
  await field('Genre').selectOption('Science fiction');
  await field('Condition').selectOption('New');
  for (const label of ['Paperback', "Collector's", 'In stock']) await field(label).click();
  await press('button', 'Add book');

  assert.match(await page.title(), /^Error: Add book/);
  await page.locator('[role=alert]:focus').waitFor();
  assert.deepEqual(await typed(), { ...TYPED, Year: '1200' });
  assert.equal(await field('Reader password').inputValue(), '');
  assert.equal(await page.getByRole('alert').getByRole('link').count(), 2);
  const description = await page.locator('#year[aria-invalid=true]').getAttribute('aria-describedby');
  assert.match(await page.locator(`#${description}`).textContent(), /1450/);
  await look('refused');
  await page.getByRole('link', { name: /1450/ }).click();
  await page.locator('#year:focus').fill('1815');
  await press('button', 'Add book');
  assert.deepEqual([await notice(), await details()], [['Book added.'], SHOWN]);
  await look('show');

  // Whatever the visitor does not touch must come through the form as it was stored.
  await press('link', 'Edit');
  assert.deepEqual(await typed(), TYPED);
  await look('edit');
  await field('Price').fill('');
  for (const tag of ['signed', 'rare']) {
    await addTag();
    await page.keyboard.type(tag);
  }
  await page.getByRole('button', { name: 'Remove' }).nth(1).click();
  await press('button', 'Save');
  assert.deepEqual(
    [await notice(), await details()],
    [['Book saved.'], { ...SHOWN, Price: '', Tags: 'classic, rare' }],
  );

  await press('link', 'All books');
  assert.deepEqual(await page.locator('tbody tr > *').allTextContents(), [TYPED.Title, 'Science fiction', '1815']);
  assert.deepEqual(await notice(), []);
  await look('list');
  await press('link', TYPED.Title);
  await press('link', 'Delete');
  await look('delete');
  await press('button', 'Delete');
  assert.deepEqual(await notice(), ['Book deleted.']);

  assert.equal((await page.goto('/books/1')).status(), 404);
  assert.equal(await page.getByRole('heading').textContent(), 'Page not found');
  await look('not-found');
}
