// Writes small applications to a temporary folder, for the tests of the check command.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { afterAll } from '@jest/globals';
import { Session } from '../../packages/check/src/checking/session.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'check-')));
symlinkSync(resolve('node_modules'), join(scratch, 'node_modules'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const compilerOptions = {
  target: 'ES2022',
  lib: ['ES2022'],
  module: 'Preserve',
  types: [],
  strict: true,
  experimentalDecorators: true,
  skipLibCheck: true,
  paths: {
    'nest-view-resolution': [resolve('packages/nest/src/index.ts')],
    '#core': [resolve('packages/core/src/index.ts')],
    '#nunjucks': [resolve('packages/nunjucks/src/index.ts')],
    '#assets': [resolve('packages/assets/src/index.ts')],
  },
};

/** The start of an application with stock Nunjucks. It imports nothing else, so that it compiles at once. */
export const STOCK = `import nunjucks from 'nunjucks';
declare const res: { locals: { [key: string]: any }; render(view: string, model?: object): void };
const env = nunjucks.configure('views');
`;

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

export function writeProject(files: Record<string, string>) {
  const folder = mkdtempSync(join(scratch, 'app-'));
  const tsconfig = JSON.stringify({ compilerOptions, include: ['src'] });
  writeFiles(folder, { 'package.json': '{}', 'tsconfig.json': tsconfig, ...files });
  return folder;
}

const parsedFiles = new Map();

/** Checks a project. `in(file)` gives one file's problems, each as `line: message`. */
export function checkProject(files: Record<string, string>, given: { views?: string[]; searchPaths?: string[] } = {}) {
  const folder = writeProject(files);
  const inside = (paths: string[] = []) => paths.map((path) => join(folder, path));
  const session = new Session(
    folder,
    { views: inside(given.views), searchPaths: inside(given.searchPaths) },
    parsedFiles,
  );
  const run = () => {
    const report = session.check();
    if (report.typeErrors.length > 0) throw new Error(JSON.stringify(report.typeErrors, null, 1));
    const problems = report.problems.map((each) => ({ ...each, file: relative(folder, each.file) }));
    return {
      ...report,
      problems,
      unchecked: report.unchecked.map(({ file, reason }) => `${relative(folder, file)}: ${reason}`),
      all: problems.map(({ file, message }) => `${file}: ${message}`),
      in: (name: string) =>
        problems.filter(({ file }) => file === name).map(({ line, message }) => `${line}: ${message}`),
      /** Checks again with other templates, and the same TypeScript. */
      with(changed: Record<string, string>) {
        writeFiles(folder, changed);
        return run();
      },
    };
  };
  return run();
}
