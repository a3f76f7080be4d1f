// Renders the templates that docs/templates.md shows.
import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { ViewRenderer } from 'nest-view-resolution';
import { startApp } from '../support/app.js';

const blocks = readFileSync('docs/templates.md', 'utf8').matchAll(/^```njk\n(\{# views\/(\S+) #\}\n.*?)^```/gms);
const files = Object.fromEntries([...blocks].map(([, text, name]) => [name, text]));

test.each([
  ['a page fills the blocks of its layout', 'books/list', '<title>Books</title><main><ul><li>Q&amp;A</li></ul></main>'],
  [
    'a macro imported with context sees the model',
    'account',
    'Hello, Ann <span class="badge green">New</span></section>',
  ],
  ['a call block in a macro loses a default, and a set block does not', 'notice', '<aside></aside><aside>Note</aside>'],
])('%s', async (_, view, expected) => {
  const { app } = await startApp('express', { files });
  const text = await app.get(ViewRenderer).renderToString(view, { books: [{ title: 'Q&A' }], user: { name: 'Ann' } });
  expect(text.replace(/>\s+</g, '><')).toContain(expected);
});
