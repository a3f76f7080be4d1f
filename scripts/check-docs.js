// Compiles every TypeScript example of the README and docs/ against the built package, and checks links and anchors.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as common from '@nestjs/common';
import { anchors, codeBlocks, localLinks } from './markdown.js';
import { checkout, run, STRICT, write } from './outside.js';

const pages = ['README.md', ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);
const folder = join(checkout, 'dist/examples');

// The files on these pages import one another. check-tutorial.js builds and runs them in a real project.
const FOLLOWED = ['README.md', 'docs/tutorial.md'];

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

const read = (page) => readFileSync(join(checkout, page), 'utf8');

function brokenLinks(page) {
  return localLinks(read(page)).flatMap((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(checkout, target))) return `${page} links to ${link}, which is missing.`;
    if (anchor && !anchors(read(target)).includes(anchor)) return `${page} links to ${link}, which is no heading.`;
    return [];
  });
}

const unlisted = pages.filter((page) => page.startsWith('docs/') && !localLinks(read('README.md')).includes(page));
const problems = [
  ...[...pages, 'CHANGELOG.md', 'CONTRIBUTING.md'].flatMap(brokenLinks),
  ...unlisted.map((page) => `README.md does not link to ${page}.`),
];
if (problems.length > 0) throw new Error(problems.join('\n'));

const groups = { plain: {}, typed: {} };
for (const page of pages) {
  for (const { language, code, line, file } of codeBlocks(read(page))) {
    if (language !== 'ts' || (file && FOLLOWED.includes(page))) continue;
    // Declared views hold for a whole compilation. Blank lines keep the compiler's line numbers those of the page.
    const group = code.includes('interface ViewModels') ? groups.typed : groups.plain;
    group[`${page}-${line}.ts`] = importsFor(code) + '\n'.repeat(line) + code;
  }
}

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
