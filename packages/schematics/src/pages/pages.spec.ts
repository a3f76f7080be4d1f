import { expect, test } from '@jest/globals';
import { MAIN, MANIFEST, MONOREPO, project, projectWithLibrary } from '../../../../test/support/schematics.js';
import { parse } from '../project/syntax.js';
import { freeRoute } from './route.js';

const dto = (name, body = '@IsString() title: string;') => `export class ${name} { ${body} }`;
const CONTROLLER = 'src/books/books-pages.controller.ts';
const TEST = 'test/books-pages.e2e-spec.ts';

test('writes the pages with a small DTO, and a second run changes nothing', async () => {
  const shelf = await projectWithLibrary();

  expect((await shelf.pages('books')).changed).toEqual([
    'src/app.module.ts',
    CONTROLLER,
    'src/books/books-pages.module.ts',
    'src/books/books.store.ts',
    'src/books/dto/book-form.dto.ts',
    TEST,
    ...['add', 'delete', 'edit', 'form', 'list', 'show'].map((name) => `views/books/${name}.njk`),
  ]);
  expect(shelf.read('src/app.module.ts')).toContain(
    "import { BooksPagesModule } from './books/books-pages.module.js';",
  );
  expect(shelf.read(CONTROLLER)).toContain("@ViewController('books')");
  expect(shelf.read(TEST)).toContain("from 'vitest'");
  expect(await shelf.pages('books')).toEqual({ changed: [], log: `${CONTROLLER} is there already.` });
});

test('fits CommonJS, Jest, Fastify and a pipe in main.ts', async () => {
  const shelf = await projectWithLibrary({
    'package.json': { devDependencies: { ...MANIFEST.devDependencies, vitest: undefined } },
    'src/main.ts': `${MAIN.replace('(AppModule', '(AppModule, new FastifyAdapter()')}app.useGlobalPipes(new ValidationPipe());`,
  });
  await shelf.pages('books');

  expect(shelf.read(CONTROLLER)).toContain("from './books.store';");
  expect(shelf.read(TEST)).toMatch(/'\.\.\/src\/app\.module';[^]*new FastifyAdapter\(\)[^]*useGlobalPipes/);
  expect(shelf.read(TEST)).not.toContain('vitest');
});

test('leaves the files and the URL of an API alone', async () => {
  const shelf = await projectWithLibrary({
    'src/books/books.controller.ts': "@Controller('books') export class BooksController {}",
    'src/books/dto/create-book.dto.ts': dto('CreateBookDto', ''),
  });
  const { changed, log } = await shelf.pages('books');

  expect(changed).toContain('src/books/dto/book-form.dto.ts');
  expect(changed).not.toContain('src/books/dto/create-book.dto.ts');
  expect(shelf.read(CONTROLLER)).toContain("@ViewController('pages/books')");
  expect(log).toMatch(/CreateBookDto has no fields[^]*open \/pages\/books, since \/books is taken/);
});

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

test.each([
  [['src/books/dto/create-book.dto.ts', 'src/books/dto/create-review.dto.ts'], './dto/create-book.dto.js'],
  [['src/books/create-novel.dto.ts'], './create-novel.dto.js'],
  [['src/api/create-book.dto.ts', 'src/books/create-review.dto.ts'], '../api/create-book.dto.js'],
])('finds the DTO among %j', async (paths, from) => {
  const text = `${dto('Part', 'part: string')} ${dto('NewBook')} class Hidden {}`;
  const shelf = await projectWithLibrary(Object.fromEntries(paths.map((path) => [path, text])));
  await shelf.pages('books');
  expect(shelf.read(CONTROLLER)).toContain(`import { NewBook } from '${from}';`);
});

test('follows a path, --flat, --skip-import and a suffix, in a monorepo with a baseDir', async () => {
  const repo = project(MONOREPO);
  await repo.add({ sourceRoot: 'apps/admin/src' });
  const options = { sourceRoot: 'apps/admin/src/modules', path: 'web', flat: true, specFileSuffix: 'test' };
  const { changed } = await repo.pages('staff/book-clubs', { ...options, skipImport: true });

  expect(changed).toContain('apps/admin/views/staff/book-clubs/list.njk');
  expect(changed).not.toContain('apps/admin/src/admin.module.ts');
  expect(repo.read('apps/admin/src/modules/web/staff/book-clubs-pages.controller.ts')).toContain(
    "@ViewController('staff/book-clubs')\nexport class StaffBookClubsPagesController",
  );
  expect(repo.read('apps/admin/test/staff-book-clubs-pages.e2e-test.ts')).toContain(
    'imports: [AdminModule, StaffBookClubsPagesModule]',
  );
});

test('writes no test with --no-spec, or where none could run', async () => {
  expect((await (await projectWithLibrary()).pages('books', { spec: false })).changed).not.toContain(TEST);
  const { changed, log } = await (await projectWithLibrary({ 'package.json': {} })).pages('books');
  expect(changed).not.toContain(TEST);
  expect(log).toContain('There is no test, since that needs @nestjs/testing.');
});

test('names what it leaves to the user, and keeps an id that the DTO has', async () => {
  const shelf = await projectWithLibrary({
    'src/books/create-book.dto.ts': dto(
      'CreateBookDto',
      'constructor(all: object) {} @IsIBAN() id: string; @IsOptional() extra?: object; pages?: number;',
    ),
  });
  const { log } = await shelf.pages('books');

  expect(log).toMatch(
    /Add inputs to form.njk for extra:[^]*Give pages a class-validator rule[^]*valid value for id in/,
  );
  expect(shelf.read(TEST)).toContain("id: '', // TODO");
  expect(shelf.read(CONTROLLER)).toMatch(/return \{ book: \{\} \};[^]*@Get\(':key'\)/);
});

test.each([
  [{ 'views/books/list.njk': 'Mine' }, 'Nothing was written, since it would replace views/books/list.njk.'],
  [{ 'views/fields.njk': 'Mine' }, 'views/fields.njk lacks the macros'],
  [{ 'src/books/create-book.dto.ts': 'export const schema = 1;' }, 'must have an "export class"'],
  [{ 'src/books/create-book.dto.ts': dto('CreateBookDto', 'a: ;') }, 'create-book.dto.ts has a syntax error'],
  [{ 'src/books/create-book.dto.ts': dto('CreateBookDto extends Missing') }, 'The base class of CreateBookDto'],
  [{ 'src/a/create-book.dto.ts': '', 'src/b/create-book.dto.ts': '' }, 'could be the DTO'],
  [{ 'src/a.ts': "@Controller(['books', 'pages/books']) class A {}" }, '/books and /pages/books are taken'],
])('refuses %j', async (files, message) => {
  await expect((await projectWithLibrary(files)).pages('books')).rejects.toThrow(message);
});

test('refuses a project that is not set up, and a path that leaves the sources', async () => {
  await expect(project().pages('books')).rejects.toThrow('npx --no -- nest add nest-view-resolution --skip-install');
  await expect(project().pages('books', { path: '../..' })).rejects.toThrow('leads out of src');
});
