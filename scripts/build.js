// Builds the ESM and CommonJS halves of the package into dist/.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

/**
 * Turns `#core` into a relative path. Node would resolve it through "imports", but TypeScript's `node10` resolution,
 * which many Nest projects have, would not.
 */
function linkPackages(folder) {
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => /\.[jt]s$/.test(each))) {
    const file = join(folder, name);
    const up = relative(dirname(file), folder).replaceAll(sep, '/');
    writeFileSync(
      file,
      readFileSync(file, 'utf8').replace(/(['"])#(assets|core|nunjucks)\1/g, `$1${up}/$2/src/index.js$1`),
    );
  }
}

for (const format of ['esm', 'cjs']) {
  rmSync(`dist/${format}`, { recursive: true, force: true });
  execFileSync(process.execPath, [tsc, '-p', `packages/tsconfig.${format}.json`], { stdio: 'inherit' });
  linkPackages(`dist/${format}`);
}
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');

// The generators stay separate files, since they find their templates by a relative path.
rmSync('dist/schematics', { recursive: true, force: true });
execFileSync(process.execPath, [tsc, '-p', 'packages/schematics/tsconfig.build.json'], { stdio: 'inherit' });
for (const name of ['collection.json', 'files'])
  cpSync(`packages/schematics/${name}`, `dist/schematics/${name}`, { recursive: true });
