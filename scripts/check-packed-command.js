// Packs the library, installs it into empty folders, and runs the check command there as its users do: with
// TypeScript 5 and 6, in CommonJS and ES modules, with path aliases, and in a Nest monorepo.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, run, scratch, STRICT, write } from './outside.js';

const INSTALLS = [
  { nest: 11, typescript: '5', type: 'commonjs', options: { module: 'CommonJS', moduleResolution: 'Node10' } },
  { nest: 12, typescript: '~6.0', type: 'module', options: {} },
];

/** An application below `at`, whose entity comes through a path alias. */
function applicationAt(at, type, key) {
  const folder = type === 'module' ? 'import.meta.dirname' : '__dirname';
  return {
    [`${at}src/app.module.ts`]: `import { join } from 'node:path';
import { Get, Module } from '@nestjs/common';
import { NunjucksViewResolver, RenderView, ViewController, ViewResolutionModule } from 'nest-view-resolution';
import { Owner } from '@shop/owners';

declare module 'nest-view-resolution' {
  interface ViewLocals { nonce: string }
}

@ViewController()
export class AppController {
  @Get(':id') @RenderView('show') show() { return { ${key}: new Owner() }; }
}

const resolvers = [new NunjucksViewResolver({ root: join(${folder}, '..', 'views') })];
@Module({
  imports: [ViewResolutionModule.forRoot({ handlers: 'explicit', helpers: true, errorViews: true, resolvers })],
  controllers: [AppController],
})
export class AppModule {}`,
    [`${at}views/show.njk`]: `{{ ${key}.phone }} {{ nonce }} {{ route('AppController.show', ${key}) }} {{ form.value('a') }}`,
    [`${at}views/error.njk`]: '{{ status }} {{ message }}',
  };
}

const entityWith = (property) => ({ 'libs/owners/index.ts': `export class Owner { id = 1; ${property} = ''; }` });

function check(cwd, ...args) {
  return spawnSync('npx', ['--no', '--', 'nest-view-resolution', 'check', ...args], { cwd, encoding: 'utf8' });
}

/** Expects a clean check of every read, and then an error in each of `pages` once the entity's property is renamed. */
function expectRenameCaught(folder, pages, ...args) {
  write(folder, entityWith('phone'));
  const clean = check(folder, ...args);
  assert.match(clean.stdout + clean.stderr, /^Found 0 errors\. .* could not check 0 templates and 0 reads\.\n$/);
  assert.equal(clean.status, 0);

  write(folder, entityWith('mobile'));
  const { status, stdout } = check(folder, '--json', ...args);
  const message = "Property 'phone' does not exist on type 'Owner'.";
  assert.deepEqual(
    JSON.parse(stdout).problems.map((each) => [each.file, each.message]),
    pages.map((page) => [page, message]),
  );
  assert.equal(status, 1);
}

run(checkout, ['npm', 'pack', '--pack-destination', scratch]);
const tarball = join(scratch, readdirSync(scratch)[0]);

for (const { nest, typescript, type, options } of INSTALLS) {
  const folder = join(scratch, type);
  const compilerOptions = { ...STRICT, ...options, paths: { '@shop/owners': ['./libs/owners/index.ts'] } };
  write(folder, {
    'package.json': { private: true, type },
    'tsconfig.json': { compilerOptions },
    ...applicationAt('', type, 'owner'),
  });
  const packages = [`@nestjs/common@${nest}`, `@nestjs/core@${nest}`, 'reflect-metadata', 'rxjs', '@types/node@20'];
  run(folder, ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', tarball, ...packages]);

  const without = check(folder);
  assert.match(without.stderr, /^error: The check needs TypeScript 5 or 6, and this project has none\./);
  assert.equal(without.status, 2);

  run(folder, ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', `typescript@${typescript}`]);
  expectRenameCaught(folder, ['views/show.njk']);

  // Two applications with the same names for their controllers and views, laid out as `nest generate app` does.
  for (const name of ['src', 'views']) rmSync(join(folder, name), { recursive: true });
  write(folder, {
    ...applicationAt('apps/shop/', type, 'owner'),
    ...applicationAt('apps/admin/', type, 'customer'),
    'apps/shop/tsconfig.app.json': { extends: '../../tsconfig.json', include: ['src/**/*'] },
  });
  expectRenameCaught(folder, ['apps/shop/views/show.njk'], '--project', 'apps/shop/tsconfig.app.json');
  expectRenameCaught(folder, ['apps/admin/views/show.njk', 'apps/shop/views/show.njk']);
  console.log(`Nest ${nest}, TypeScript ${typescript}, ${type}: passed`);
}
