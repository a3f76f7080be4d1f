import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { folder } from '../../../../test/support/folder.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { errorPageHtml } from './error-html.js';

const request = { method: 'GET', path: '/', status: 500 };

function pageFor(source, details) {
  const file = join(folder({ 'page.njk': source }), 'page.njk');
  return errorPageHtml(new ViewResolutionError('TEMPLATE_ERROR', 'Broken', { file, ...details }), request);
}

test('every text on the page is escaped', () => {
  const text = '"><img src=x>';
  const place = { file: text, line: 1 };
  const cause = Object.assign(new Error(text), { name: text, stack: `\n    at ${text}` });
  const details = { ...place, cause, templates: [place], tried: [text] };
  const error = new ViewResolutionError('TEMPLATE_ERROR', `${text}. Did you mean "<img>"?\n${text}`, details);
  const hostile = { ...request, method: text, path: text, modelKeys: [text] };
  const pages = [errorPageHtml(error, hostile), errorPageHtml(cause, hostile)];
  for (const page of [...pages, pageFor(`{{ '${text}' }}{# ${text} #}${text}`, { line: 1, column: 7 })]) {
    expect(page).toContain('&#60;');
    expect(page).not.toContain('<img');
  }
});

test('the word at the column is marked, however long its line', () => {
  expect(pageFor('{% endfro %}', { line: 1, column: 4 })).toContain('<mark>endfro</mark>');
  const page = pageFor(`${'x'.repeat(50_000)}{% endfro %}${'x'.repeat(50_000)}`, { line: 1, column: 50_004 });
  expect(page).toContain('<mark>endfro</mark>');
  expect(page.length).toBeLessThan(20_000);
});

test('a file in another encoding still shows its lines, and one that is gone shows none', () => {
  expect(pageFor(Buffer.from('caf\xe9', 'latin1'), { line: 1 })).toContain('café');
  expect(pageFor('', { file: '/nowhere/gone.njk', line: 3 })).not.toContain('<li data-line');
});

test('long lists are cut, and a cause that leads back ends', () => {
  const templates = Array.from({ length: 50 }, () => ({ file: '/loop.njk' }));
  expect(pageFor('', { templates })).toContain('and 30 more');
  const error = new Error('Round');
  error.cause = new Error('Again', { cause: error });
  expect(errorPageHtml(error, request).match(/Caused by/g)).toHaveLength(1);
});
