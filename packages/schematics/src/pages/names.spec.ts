import { expect, test } from '@jest/globals';
import { namesOf } from './names.js';

test.each([
  ['admin/bookClubs', { path: 'admin/book-clubs', classPrefix: 'AdminBookClubs', one: 'book club', item: 'bookClub' }],
  ['people', { singularFile: 'person', item: 'person', items: 'people' }],
  ['book', { path: 'book', many: 'books', items: 'books' }],
  ['news', { item: 'news', items: 'newsList' }],
  ['forms', { item: 'formItem', items: 'forms' }],
  ['fields', { item: 'field', items: 'fieldList' }],
  ['order_items', { path: 'order_items', singularFile: 'order_item', singularClass: 'OrderItem' }],
])('spells %s', (name, expected) => {
  expect(namesOf(name)).toMatchObject(expected);
});

test.each([undefined, '', '../books', '/books', '2nd', "it's", 'a b'])('refuses %j', (name) => {
  expect(() => namesOf(name)).toThrow('as in "books"');
});
