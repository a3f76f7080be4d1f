import { expect, test } from '@jest/globals';
import { parse } from '../project/syntax.js';
import { freeRoute } from './route.js';

test.each([
  ["@Controller('/books/') class A {}", 'pages/books'],
  ["@Controller({ path: ['a', 'books'], version: '1' }) class A {}", 'pages/books'],
  ["@Controller() class A { @Post('books/:id') a() {} }", 'pages/books'],
  ["@Controller() class A { @Get(':slug') a() {} }", 'pages/books'],
  ["@Controller() class A { @Get() a() {} @Get(':user/posts') b() {} }", 'books'],
  ["@Controller('bookshops') class A { @Get('books') a() {} }", 'books'],
  ["@Controller('api/books') class A {}", 'books'],
])('beside %s the pages are at /%s', (code, route) => {
  expect(freeRoute({ sources: [parse('a.ts', code)] }, 'books')).toBe(route);
});
