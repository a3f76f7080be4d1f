// Compiles every TypeScript example of the README and docs/ against the built package, and checks their links.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as common from '@nestjs/common';
import { checkout, run, STRICT, write } from './outside.js';

const pages = ['README.md', ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);
const folder = join(checkout, 'dist/examples');

// Examples in docs/ leave out these imports. One that has an import from the package must have them all.
const index = readFileSync(join(checkout, 'packages/nest/src/index.ts'), 'utf8');
const ours = [...index.matchAll(/\{([^}]+)\}/g)].flatMap(([, names]) => names.replaceAll('type ', '').match(/\w+/g));
const IMPLIED = { 'nest-view-resolution': ours, '@nestjs/common': Object.keys(common) };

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

const groups = { plain: {}, typed: {} };
const problems = [];
for (const page of pages) {
  const text = readFileSync(join(checkout, page), 'utf8');
  for (const { 1: code, index: at } of text.matchAll(/^ *```ts\n(.*?)^ *```/gms)) {
    // Declared views hold for a whole compilation. Blank lines keep the compiler's line numbers those of the page.
    const group = code.includes('interface ViewModels') ? groups.typed : groups.plain;
    const line = text.slice(0, at).split('\n').length;
    group[`${page}-${line}.ts`] = importsFor(code) + '\n'.repeat(line) + code;
  }
  for (const [, target] of text.matchAll(/\]\((?!https?:)([^)#]+)/g)) {
    if (!existsSync(join(checkout, dirname(page), target)))
      problems.push(`${page} links to ${target}, which is missing.`);
  }
}
if (problems.length > 0) throw new Error(problems.join('\n'));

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
