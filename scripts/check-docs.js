// Checks the manual against its rules, and compiles each of its TypeScript examples against the built package.
// `--no-examples` skips the compilation, and then needs no build.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import * as common from '@nestjs/common';
import { problemsOfManual } from './manual-rules.js';
import { codeBlocks } from './markdown.js';
import { checkout, run, STRICT, write } from './outside.js';

const { values: given } = parseArgs({ options: { examples: { type: 'boolean', default: true } }, allowNegative: true });
const read = (path) => readFileSync(join(checkout, path), 'utf8');
const pages = ['README.md', ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

// The files on these pages import one another. check-tutorial.js builds and runs them in a real project.
const FOLLOWED = ['README.md', 'docs/tutorial.md'];

// Examples in docs/ leave out these imports. An example that imports from the package must have all its imports.
const exportLists = read('packages/nest/src/index.ts').matchAll(/\{([^}]+)\}/g);
const IMPLIED = {
  'nest-view-resolution': [...exportLists].flatMap(([, names]) => names.replaceAll('type ', '').match(/\w+/g)),
  '@nestjs/common': [...Object.keys(common), 'ArgumentsHost', 'CanActivate', 'ExecutionContext'],
};

function importsFor(code) {
  if (code.includes("from 'nest-view-resolution';")) return '';
  const lines = Object.entries(IMPLIED).map(([from, names]) => {
    const used = names.filter(
      (name) => new RegExp(`\\b${name}\\b`).test(code) && !new RegExp(`import .*\\b${name}\\b`).test(code),
    );
    return `import { ${used.join(', ')} } from '${from}';`;
  });
  return lines.join(' ');
}

function compileExamples() {
  // A declaration of ViewModels holds for a whole compilation, so the examples that have one are compiled apart.
  const groups = { plain: {}, typed: {} };
  for (const page of pages) {
    for (const { language, code, line, file } of codeBlocks(read(page))) {
      if (language !== 'ts' || (FOLLOWED.includes(page) && (file || code.startsWith('// From ')))) continue;
      const group = code.includes('interface ViewModels') ? groups.typed : groups.plain;
      // The blank lines make the compiler report the line numbers of the page.
      group[`${page}-${line}.ts`] = importsFor(code) + '\n'.repeat(line) + code;
    }
  }

  const folder = join(checkout, 'dist/examples');
  for (const examples of Object.values(groups)) {
    rmSync(folder, { recursive: true, force: true });
    const compilerOptions = { ...STRICT, isolatedModules: false, noEmit: true, rootDir: checkout };
    write(folder, {
      ...examples,
      'tsconfig.json': { compilerOptions, files: [...Object.keys(examples), '../../test/docs-context.d.ts'] },
    });
    run(checkout, ['npx', 'tsc', '-p', folder]);
  }
  rmSync(folder, { recursive: true });
  console.log(`${Object.keys({ ...groups.plain, ...groups.typed }).length} examples compile.`);
}

const problems = problemsOfManual(checkout, pages);
for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
if (given.examples) compileExamples();
