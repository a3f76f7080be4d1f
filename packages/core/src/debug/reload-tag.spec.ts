import { expect, test } from '@jest/globals';
import { withReloadTag } from './reload-tag.js';

const tag = { contextPath: '', page: 'id', method: 'GET', policy: '' };

test('a </body> inside a script is left alone', () => {
  const document = '<!doctype html><script>write("</body>")</script>';
  expect(withReloadTag(document, tag)).toMatch(`${document}<script src=`);
});

test('a context path from the request can name no host, and add no attribute', () => {
  expect(withReloadTag('', { ...tag, contextPath: '/\\host" x="' })).toMatch(/^<script src="\/host&#34; x=&#34;\//);
});
