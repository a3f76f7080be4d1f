// Runs the generators from the packed library in projects from `nest new`, and uses what they write.
// `--only <pattern>` picks projects such as nest11-monorepo, `--tarball <file>` uses a library that is packed already,
// and `--screenshots <folder>` saves a picture of each page.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { useBookPages } from '../test/generators/use-book-pages.js';
import { copyProject, install, newProject, serve, tarballOf, visitorAt } from './nest-project.js';
import { checkout, run, scratch, write } from './outside.js';

const { values: given } = parseArgs({
  options: { only: { type: 'string' }, tarball: { type: 'string' }, screenshots: { type: 'string' } },
});

const ADD = ['add', 'nest-view-resolution', '--skip-install'];
const PAGES = ['generate', '-c', 'nest-view-resolution', 'pages'];
const PRODUCTION = { NODE_ENV: 'production', FLASH_SECRET: crypto.randomUUID() };
const COMPANIONS = ['class-validator@0.15', 'class-transformer@0.5'];

const npx = (folder, ...args) => run(folder, ['npx', '--no', '--', ...args]);
const npmRun = (folder, script) => run(folder, ['npm', 'run', script]);

function edit(folder, path, change) {
  const before = readFileSync(join(folder, path), 'utf8');
  assert.notEqual(change(before), before, `${path} is not as expected.`);
  write(folder, { [path]: change(before) });
}

/** The text of each of the project's own files, by its path. */
function snapshot(project, folder = project) {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(
    ({ name }) => !/^(node_modules|dist)$/.test(name),
  );
  return entries.reduce((files, entry) => {
    const path = join(folder, entry.name);
    const found = entry.isDirectory()
      ? snapshot(project, path)
      : { [relative(project, path)]: readFileSync(path, 'utf8') };
    return { ...files, ...found };
  }, {});
}

function assertUnchanged(folder, action) {
  const before = snapshot(folder);
  const output = action();
  assert.deepEqual(snapshot(folder), before);
  return output;
}

/** Runs a generator, which must write `path`. Nest 11's CLI exits with 0 even if a generator fails. */
function generate(folder, args, path) {
  const output = npx(folder, 'nest', ...args);
  assert.ok(existsSync(join(folder, path)), `nest ${args.join(' ')} did not write ${path}:\n${output}`);
}

/** The same, with a dry run before it and a second run after it. Neither may change a file. */
function generateOnce(folder, args, path) {
  const planned = assertUnchanged(folder, () => npx(folder, 'nest', ...args, '--dry-run'));
  assert.ok(planned.includes(path), planned);
  generate(folder, args, path);
  assert.match(
    assertUnchanged(folder, () => npx(folder, 'nest', ...args)),
    /Nothing to be done/,
  );
}

function writeBookDto(folder, sourceRoot = 'src') {
  const path = `${sourceRoot}/books/dto/create-book.dto.ts`;
  write(folder, { [path]: readFileSync(join(checkout, 'test/generators/create-book.dto.ts'), 'utf8') });
  npx(folder, 'prettier', '--write', path);
}

function checkViews(folder, script = 'check:views') {
  const report = JSON.parse(run(folder, ['npm', 'run', '--silent', script, '--', '--json']));
  assert.deepEqual(report, { problems: [], unchecked: [] });
}

function browse(folder, name, main) {
  const screenshots = given.screenshots && join(given.screenshots, name);
  return serve(folder, PRODUCTION, (origin) => useBookPages(origin, screenshots), main);
}

async function checkExpress(folder, name) {
  generateOnce(folder, ADD, 'views/layout.njk');
  writeBookDto(folder);
  generateOnce(folder, [...PAGES, 'books'], 'views/books/form.njk');
  generate(folder, [...PAGES, 'authors'], 'src/authors/dto/author-form.dto.ts');
  // These come before the API, whose stubs fail the linter. On Nest 11, the linter also mends what it can.
  const findings = assertUnchanged(folder, () => npmRun(folder, 'lint'));
  assert.doesNotMatch(findings, /books|authors|app\.module/);
  assertUnchanged(folder, () => npmRun(folder, 'format'));

  generate(folder, ['generate', 'resource', 'shops', '--type', 'rest', '--crud', 'true'], 'src/shops/shops.module.ts');
  generate(folder, [...PAGES, 'shops'], 'views/shops/form.njk');
  // Vitest does not check the types of the tests.
  npx(folder, 'tsc', '--noEmit', '--incremental', 'false');
  for (const script of ['build', 'test', 'test:e2e']) npmRun(folder, script);
  checkViews(folder);
  await browse(folder, name);
  await serve(folder, { NODE_ENV: 'development' }, async (origin) => {
    const visit = visitorAt(origin);
    await visit('/pages/shops/new', 200, /Shop added\.[^]*<h1>Hatchards<\/h1>/, { name: ' Hatchards ' });
    await visit('/shops', 200, /^This action returns all shops$/);
    await visit('/shops/7', 200, /^This action returns a #7 shop$/);
  });
}

/** Here the application has a ValidationPipe of its own, with no options. */
async function checkFastify(folder, name) {
  edit(folder, 'src/main.ts', (text) =>
    `import { ValidationPipe } from '@nestjs/common';\nimport { FastifyAdapter } from '@nestjs/platform-fastify';\n${text}`.replace(
      'create(AppModule);',
      'create(AppModule, new FastifyAdapter());\n  app.useGlobalPipes(new ValidationPipe());',
    ),
  );
  generate(folder, ADD, 'views/layout.njk');
  writeBookDto(folder);
  generate(folder, [...PAGES, 'books'], 'test/books-pages.e2e-spec.ts');
  assert.match(readFileSync(join(folder, 'test/books-pages.e2e-spec.ts'), 'utf8'), /new FastifyAdapter/);
  for (const script of ['build', 'test:e2e']) npmRun(folder, script);
  checkViews(folder);
  await browse(folder, name);
}

async function checkMonorepo(folder, name) {
  generate(folder, ['generate', 'app', 'admin'], 'apps/admin/src/main.ts');
  generate(folder, [...ADD, '--project', 'admin'], 'apps/admin/views/layout.njk');
  writeBookDto(folder, 'apps/admin/src');
  generate(folder, [...PAGES, 'books', '--project', 'admin'], 'apps/admin/test/books-pages.e2e-spec.ts');
  npx(folder, 'nest', 'build', 'admin');
  // The test that Nest 11 writes for a second application fails by itself, in its import of supertest.
  npx(folder, 'jest', '--config', 'apps/admin/test/jest-e2e.json', 'books-pages');
  checkViews(folder);
  await browse(folder, name, 'dist/apps/admin/main.js');
}

/** The projects of a major share one install. */
const MAJORS = {
  nest12: {
    create: () => newProject('nest12', ['--no-observe']),
    packages: ['@nestjs/mapped-types@12', '@nestjs/platform-fastify@12'],
    checks: { express: checkExpress, fastify: checkFastify },
  },
  nest11: {
    create() {
      run(scratch, ['npx', '--yes', '@nestjs/cli@11', 'new', 'nest11', '--skip-install', '--skip-git', '-p', 'npm']);
      return join(scratch, 'nest11');
    },
    packages: ['@nestjs/mapped-types@2'],
    checks: { express: checkExpress, monorepo: checkMonorepo },
  },
};

const tarball = tarballOf(given.tarball);
for (const [major, { create, packages, checks }] of Object.entries(MAJORS)) {
  const wanted = Object.entries(checks).filter(([kind]) => `${major}-${kind}`.match(given.only));
  if (wanted.length === 0) continue;
  const project = create();
  install(project, [tarball, ...COMPANIONS, ...packages]);
  for (const [kind, check] of wanted) {
    const name = `${major}-${kind}`;
    await check(copyProject(project, name), name);
    console.log(`${name}: ok`);
  }
}
