import { expect, test } from '@jest/globals';
import { UnsafeEdit, withEntries } from './module-text.js';

const HEAD = "import { Module } from '@nestjs/common';\n";
const moduleWith = (metadata, head = HEAD) => `${head}@Module(${metadata})\nexport class AppModule {}\n`;
const BOOKS = { list: 'imports', code: 'Books', uses: { Books: './books' } };
const HEAD_WITH_BOOKS = `${HEAD}import { Books } from './books';\n`;

test.each([
  ['{}', '{imports: [Books]}'],
  ['{ imports: [] }', '{ imports: [Books] }'],
  ['{ imports: [A, B] }', '{ imports: [A, B, Books] }'],
  ['{ imports: [...all,] }', '{ imports: [...all, Books,] }'],
  ["{ 'imports': [A] }", "{ 'imports': [A, Books] }"],
  ['{ controllers }', '{ controllers, imports: [Books] }'],
  ['{\n  imports: [\n    A, // Why\n  ],\n}', '{\n  imports: [\n    A, // Why\n    Books,\n  ],\n}'],
  ['{\n  imports: [\n    A // Why\n  ]\n}', '{\n  imports: [\n    A, // Why\n    Books\n  ]\n}'],
  ['{\n  imports: [\n    A\n  ]\n}', '{\n  imports: [\n    A,\n    Books\n  ]\n}'],
  ['{\n  imports: [\n    // A,\n  ],\n}', '{\n  imports: [Books\n    // A,\n  ],\n}'],
  ['{\n  providers: [A.of({ imports: [] })],\n}', '{\n  providers: [A.of({ imports: [] })],\n  imports: [Books],\n}'],
])('adds an entry to %j', (before, after) => {
  expect(withEntries(moduleWith(before), 'AppModule', [BOOKS])).toBe(moduleWith(after, HEAD_WITH_BOOKS));
});

test('keeps a byte-order mark, CR LF, tabs, double quotes and the lack of semicolons', () => {
  const file = (...lines) => `\uFEFF${lines.join('\r\n')}\r\n`;
  const entry = {
    list: 'imports',
    code: "Views.of({\n  root: 'a',\n})",
    uses: { Views: 'views', Get: '@nestjs/common' },
  };
  const before = file(
    'import { Module } from "@nestjs/common" // Nest',
    '@Module({',
    '\timports: []',
    '})',
    'class M {}',
  );

  expect(withEntries(before, 'M', [entry])).toBe(
    file(
      'import { Module, Get } from "@nestjs/common" // Nest',
      'import { Views } from "views"',
      '@Module({',
      '\timports: [',
      '\t\tViews.of({',
      '\t\t\troot: "a",',
      '\t\t}),',
      '\t]',
      '})',
      'class M {}',
    ),
  );
});

test('edits only the class that is named, and imports no name twice', () => {
  const other = '@Module({ imports: [] })\nclass Other {}\n';
  expect(withEntries(moduleWith('{ imports: [] }', HEAD_WITH_BOOKS + other), 'AppModule', [BOOKS])).toBe(
    moduleWith('{ imports: [Books] }', HEAD_WITH_BOOKS + other),
  );
});

test('puts no value into an import of types', () => {
  const types = "import type { Book } from './books';\n";
  expect(withEntries(moduleWith('{}', HEAD + types), 'AppModule', [BOOKS])).toContain(`${types}import { Books } from`);
});

test.each([
  [moduleWith('metadata'), /no @Module/],
  [moduleWith('{ imports }'), /not written as an array/],
  [moduleWith('{ imports: [A].concat(more) }'), /not written as an array/],
  [moduleWith('{ imports: [], ...more }'), /spread/],
  [moduleWith('{ imports: [ }'), /syntax error/],
  [moduleWith('{}', `${HEAD}import { Books } from 'elsewhere';\n`), /another "Books"/],
])('refuses %j', (text, reason) => {
  const edit = () => withEntries(text, 'AppModule', [BOOKS]);
  expect(edit).toThrow(UnsafeEdit);
  expect(edit).toThrow(reason);
});
