import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, jest } from '@jest/globals';
import { lastValueFrom } from 'rxjs';
import { nestAdd } from '../../packages/schematics/src/nest-add/nest-add.js';
import { pages } from '../../packages/schematics/src/pages/pages.js';

// The devkit requires these ES modules, which Jest cannot do before Node 24. The generators use neither.
for (const name of ['magic-string', 'ora']) jest.mock(name, () => ({}));
const { HostTree } = await import('@angular-devkit/schematics');
const { SchematicTestRunner } = await import('@angular-devkit/schematics/testing/index.js');

export const APP_MODULE = `import { Module } from '@nestjs/common';
import { AppController } from './app.controller.js';

@Module({
  imports: [],
  controllers: [AppController],
})
export class AppModule {}
`;

export const MAIN = `import { AppModule } from './app.module.js';
const app = await NestFactory.create(AppModule);
`;

export const MANIFEST = {
  name: 'shelf',
  type: 'module',
  scripts: { build: 'nest build' },
  dependencies: { '@nestjs/core': '^12.0.1' },
  devDependencies: { '@nestjs/testing': '^12.0.1', supertest: '^7.0.0', vitest: '^4.1.2' },
};

const PAGES_DEFAULTS = { sourceRoot: 'src', flat: false, spec: true, specFileSuffix: 'spec', skipImport: false };

const scratch = mkdtempSync(join(tmpdir(), 'schematics-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A project on disk like one from `nest new`, with these files added. An `undefined` one is left out. */
export function project(files = {}) {
  const folder = mkdtempSync(join(scratch, 'project-'));
  const read = (path) => readFileSync(join(folder, path), 'utf8');

  function write(contents) {
    for (const [path, content] of Object.entries(contents).filter(([, each]) => each !== undefined)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      const isText = typeof content === 'string' || Buffer.isBuffer(content);
      writeFileSync(join(folder, path), isText ? content : JSON.stringify(content, null, 2));
    }
  }

  /** Runs a rule, and writes its result. Gives what it printed, and the paths that it changed. */
  async function run(rule) {
    const tree = new HostTree();
    for (const path of readdirSync(folder, { recursive: true })) {
      if (!path.startsWith('node_modules') && statSync(join(folder, path)).isFile())
        tree.create(path, readFileSync(join(folder, path)));
    }
    const before = new Map(tree.actions.map(({ path, content }) => [path, content]));
    const runner = new SchematicTestRunner('nest-view-resolution', resolve('packages/schematics/collection.json'));
    const log = [];
    runner.logger.subscribe(({ message }) => log.push(message));
    await lastValueFrom(runner.callRule((_, context) => rule(tree, { ...context, logger: runner.logger }), tree));

    const changed = tree.actions.filter(({ path, content }) => !before.get(path)?.equals(content));
    write(Object.fromEntries(changed.map(({ path, content }) => [path, Buffer.from(content)])));
    return { log: log.join('\n'), changed: changed.map(({ path }) => path.slice(1)).sort() };
  }

  write({ 'package.json': MANIFEST, 'src/main.ts': MAIN, 'src/app.module.ts': APP_MODULE, ...files });
  return {
    folder,
    read,
    write,
    add: (options = {}) => run(nestAdd({ sourceRoot: 'src', ...options }, folder)),
    pages: (name, options = {}) => run(pages({ ...PAGES_DEFAULTS, name, ...options }, folder)),
  };
}

/** A project in which `nest add` has run. */
export async function projectWithLibrary(files = {}) {
  const made = project(files);
  await made.add();
  return made;
}

/** The files of a monorepo, whose application `admin` has a root module of another name. */
export const MONOREPO = {
  'src/main.ts': undefined,
  'src/app.module.ts': undefined,
  'nest-cli.json': {
    sourceRoot: 'apps/shop/src',
    projects: {
      ...Object.fromEntries(
        ['shop', 'admin'].map((name) => [
          name,
          {
            type: 'application',
            root: `apps/${name}`,
            sourceRoot: `apps/${name}/src`,
            compilerOptions: { tsConfigPath: `apps/${name}/tsconfig.app.json` },
          },
        ]),
      ),
      shared: { type: 'library', root: 'libs/shared', sourceRoot: 'libs/shared/src' },
    },
  },
  'apps/shop/src/main.ts': MAIN,
  'apps/shop/src/app.module.ts': APP_MODULE,
  'apps/admin/src/main.ts': MAIN.replaceAll('AppModule', 'AdminModule').replace('app.module', 'admin.module'),
  'apps/admin/src/admin.module.ts': APP_MODULE.replace('AppModule', 'AdminModule'),
};
