import { expect, test } from '@jest/globals';
import { APP_MODULE, MAIN, MANIFEST, MONOREPO, project } from '../../../../test/support/schematics.js';

const STRICT_PIPE = 'new ValidationPipe({ whitelist: true, transform: true })';

test('sets a new project up, and a second run changes nothing', async () => {
  const shelf = project();
  const { changed, log } = await shelf.add();

  expect(changed).toEqual([
    'package.json',
    'public/fields.js',
    'public/site.css',
    'src/app.module.ts',
    'views/error.njk',
    'views/error/404.njk',
    'views/fields.njk',
    'views/layout.njk',
  ]);
  expect(shelf.read('src/app.module.ts')).toContain("ViewResolutionModule.forRoot({\n      handlers: 'explicit',");
  expect(shelf.read('src/app.module.ts')).toContain(STRICT_PIPE);
  expect(JSON.parse(shelf.read('package.json'))).toEqual({
    ...MANIFEST,
    scripts: { ...MANIFEST.scripts, 'check:views': 'nest-view-resolution check' },
  });
  expect(log).toContain('npm install class-validator class-transformer\n');
  expect(log).toContain('app.enableCsrfProtection()');
  expect(await shelf.add()).toEqual({ changed: [], log });
});

test("keeps the user's files, script and options, and says what the templates need", async () => {
  const shelf = project({
    'views/layout.njk': 'Mine',
    'package.json': { ...MANIFEST, scripts: { 'check:views': 'mine' } },
    'src/views.ts': 'export const views = ViewResolutionModule.forRoot({ helpers: true });',
    'src/main.ts': `${MAIN}app.useGlobalPipes(new ValidationPipe());`,
  });
  const { changed, log } = await shelf.add();

  expect(changed).toEqual([
    'public/fields.js',
    'public/site.css',
    'views/error.njk',
    'views/error/404.njk',
    'views/fields.njk',
  ]);
  expect(log).toContain('Kept your views/layout.njk.');
  expect(log).toMatch(/src\/views\.ts have:\s+errorViews: true,\s+assets: \{ root: 'public' \},\n2\./);
});

test('keeps the byte-order mark, indentation and line ends of package.json', async () => {
  const text = (manifest) => `\uFEFF${JSON.stringify(manifest, null, '\t')}\n`.replaceAll('\n', '\r\n');
  const shelf = project({ 'package.json': text({ name: '$&', scripts: {} }) });
  await shelf.add();
  expect(shelf.read('package.json')).toBe(
    text({ name: '$&', scripts: { 'check:views': 'nest-view-resolution check' } }),
  );
});

test.each([
  ['a comment', { 'src/main.ts': `${MAIN}// app.useGlobalPipes(new ValidationPipe());` }, true],
  ['a test', { 'src/a.spec.ts': 'app.useGlobalPipes(new ValidationPipe());' }, true],
  ["a schema's pipe", { 'src/a.ts': 'app.useGlobalPipes(new StandardSchemaValidationPipe());' }, true],
  ['a controller', { 'src/a.ts': '@Controller() @UsePipes(ValidationPipe) class A {}', 'src/b.ts': 'APP_PIPE' }, true],
  ['a provider', { 'src/a.ts': 'const a = { provide: APP_PIPE, useClass: I18nValidationPipe };' }, false],
  ['two files', { 'src/a.ts': 'app.useGlobalPipes(pipe);', 'src/b.ts': 'const pipe = new ValidationPipe();' }, false],
])('with a ValidationPipe in %s', async (_, files, isAdded) => {
  const shelf = project(files);
  await shelf.add();
  expect(shelf.read('src/app.module.ts').includes(STRICT_PIPE)).toBe(isAdded);
});

test('the pipe changes no input of routes that are there already', async () => {
  const shelf = project({ 'src/notes.controller.ts': 'class Notes { @Post() add(@Body() note: NoteDto) {} }' });
  const { log } = await shelf.add();
  expect(shelf.read('src/app.module.ts')).toContain('useValue: new ValidationPipe() }');
  expect(log).toContain('no "whitelist"');
});

test.each([
  [APP_MODULE.replace('controllers: [AppController]', 'providers'), 'its "providers" is not written as an array'],
  [Buffer.from(`// Café\n${APP_MODULE}`, 'latin1'), 'it is not UTF-8'],
  ['export const AppModule = makeModule();', 'src/main.ts does not lead to the root module'],
])('leaves a module whole that it cannot edit, and prints the lines (%#)', async (module, reason) => {
  const { changed, log } = await project({ 'src/app.module.ts': module }).add();

  expect(changed).not.toContain('src/app.module.ts');
  expect(log).toContain(reason);
  expect(log).toMatch(/import \{ ViewResolutionModule \} from[^]*"imports":\s+ViewResolutionModule[^]*"providers":/);
});

test('gives each application of a monorepo its own folders and script', async () => {
  const repo = project(MONOREPO);
  await repo.add({ sourceRoot: 'apps/shop/src' });
  const { changed, log } = await repo.add({ sourceRoot: 'apps/admin/src' });

  expect(changed.filter((path) => !path.startsWith('apps/admin/'))).toEqual(['package.json']);
  expect(repo.read('apps/admin/src/admin.module.ts')).toMatch(/root: 'apps\/admin\/views'[^]*'apps\/admin\/public'/);
  expect(JSON.parse(repo.read('package.json')).scripts).toMatchObject({
    'check:views': 'nest-view-resolution check --project apps/shop/tsconfig.app.json',
    'check:views:admin': 'nest-view-resolution check --project apps/admin/tsconfig.app.json',
  });
  expect(log).toContain('pages books --project admin');
  expect((await repo.add({ sourceRoot: 'apps/shop/src' })).changed).toEqual([]);
  await expect(repo.add({ sourceRoot: 'libs/shared/src' })).rejects.toThrow('"shared" is a library');
});

test("prints the commands of the project's package manager, and none that could download the library", async () => {
  const manifest = { dependencies: { '@nestjs/core': '^11.0.1', 'class-validator': '*' } };
  const { log } = await project({ 'pnpm-lock.yaml': '', 'package.json': manifest }).add();

  expect(log).toContain('pnpm add class-transformer\n');
  expect(log).toContain('pnpm run check:views');
  expect(log).not.toContain('enableCsrfProtection');
  expect(log.match(/npx.{0,13}/g)).toEqual(['npx --no -- nest']);
});

test('refuses a JavaScript project, and a -d that the CLI has ignored', async () => {
  const javascript = project({ 'src/main.ts': undefined, 'src/app.module.ts': undefined, 'src/main.js': MAIN });
  await expect(javascript.add()).rejects.toThrow('There is no TypeScript in src');
  await expect(project().add({ d: true })).rejects.toThrow('Write --dry-run');
});
