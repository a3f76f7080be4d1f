import { expect, test } from '@jest/globals';
import { checkViews } from 'nest-view-resolution/testing';
import { VIEW_RUNTIME } from '#core';
import { startApp } from '../../../test/support/app.js';
import { AppModule } from '../src/app.module.js';
import { setUp } from '../src/set-up.js';

test('checkViews and the warnings of debug are silent on every page that the bookshop links to', async () => {
  const { app, get, warnings } = await startApp('express', { module: [AppModule], before: setUp });
  expect(await checkViews(app)).toEqual([]);

  // Whatever the sample's own option is in this environment.
  Object.assign(app.get(VIEW_RUNTIME).settings, { debug: true });
  const paths = new Set(['/', '/nowhere']);
  for (const path of paths) {
    await get(path, { accept: 'text/html', 'accept-language': 'de' });
    const { text } = await get(path, { accept: 'text/html' });
    for (const [, link] of text.matchAll(/<a [^>]*href="(\/[^"?]*)/g)) paths.add(link);
  }
  expect(paths.size).toBeGreaterThan(10);
  expect(warnings.filter((warning) => warning.includes('Did you mean'))).toEqual([]);
});
