import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from '@jest/globals';
import { StreamableFile } from '@nestjs/common';
import { onBothPlatforms } from '../support/app.js';
import { useChromium } from '../support/browser.js';

const chromium = useChromium();
const htmx = readFileSync(createRequire(import.meta.url).resolve('htmx.org/dist/htmx.min.js'));

onBothPlatforms('an error page in Chromium', (start) => {
  test('takes the place of the page when htmx 4 has asked for a part', async () => {
    const { port } = await start({
      files: {
        'page.njk':
          '<script src="/htmx.js"></script><h1>Shop</h1><button hx-get="/absent" hx-target="#part">Go</button><div id="part"></div>',
        'error.njk':
          '<!doctype html><html><head><title>Sorry</title></head><body><h1 id="error">{{ error }}</h1></body></html>',
      },
      routes: { '/': () => 'page', '/htmx.js': () => new StreamableFile(htmx, { type: 'text/javascript' }) },
      options: { errorViews: true, htmx: true },
    });
    const page = await chromium().newPage();
    await page.goto(`http://127.0.0.1:${port}/`);
    await page.click('button');
    await page.waitForSelector('#error');
    expect(await page.locator('h1').allTextContents()).toEqual(['Not Found']);
    await page.close();
  });
});
