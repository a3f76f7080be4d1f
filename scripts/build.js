// Builds the package into dist/: ESM as a bundle, CommonJS file by file, and the schematics.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { rollup } from 'rollup';

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');
/** Where tsc puts the ES modules that are then bundled. */
const MODULES = 'dist/modules';
const ENTRIES = ['nest/src/index', 'testing/src/index', 'check/src/main'];

const read = (file) => readFileSync(file, 'utf8');

async function tsc(project, ...flags) {
  const [status] = await once(spawn(process.execPath, [TSC, '-p', project, ...flags], { stdio: 'inherit' }), 'exit');
  if (status !== 0) throw new Error(`tsc failed on ${project}.`);
}

/**
 * Turns `#core` into a relative path. Node would resolve it through "imports", but TypeScript's `node10` resolution,
 * which many Nest projects have, would not.
 */
function linkPackages(folder) {
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => /\.[jt]s$/.test(each))) {
    const file = join(folder, name);
    const up = relative(dirname(file), folder).replaceAll(sep, '/');
    writeFileSync(file, read(file).replace(/(['"])#(assets|core|nunjucks)\1/g, `$1${up}/$2/src/index.js$1`));
  }
}

/** A module with its source map, which leads the bundle's own map back to the TypeScript. */
function loadModule(file) {
  return { code: read(file).replace(/^\/\/# sourceMappingURL=.*/m, ''), map: read(`${file}.map`) };
}

/**
 * Node loads a few large ES modules several times as fast as hundreds of small ones. The entries share their chunks.
 * Rollup leaves classes and constants as they are written. esbuild keeps names only by a call at each closure.
 */
async function buildEsm() {
  await tsc('packages/tsconfig.esm.json', '--noCheck');
  linkPackages(MODULES);
  const bundle = await rollup({
    input: Object.fromEntries(ENTRIES.map((entry) => [entry, `${MODULES}/${entry}.js`])),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    // Some imports are there for their order, and some reads for their effect on V8.
    treeshake: false,
    plugins: [{ name: 'modules from tsc', load: loadModule }],
    onwarn(warning) {
      // tsc's decorator helpers look for themselves on `this`, which a module does not have.
      if (warning.code !== 'THIS_IS_UNDEFINED') throw new Error(warning.message);
    },
  });
  await bundle.write({
    dir: 'dist/esm',
    sourcemap: true,
    chunkFileNames: 'chunks/[name]-[hash].js',
    hoistTransitiveImports: false,
  });
  rmSync(MODULES, { recursive: true });
}

/** This half also checks the types, and writes the declarations of both halves. */
async function buildCommonJs() {
  await tsc('packages/tsconfig.cjs.json');
  linkPackages('dist/cjs');
  cpSync('dist/cjs', 'dist/esm', { recursive: true, filter: (path) => !path.endsWith('.js') });
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
}

/** The schematics stay separate files, since they find their templates by a relative path. */
async function buildSchematics() {
  await tsc('packages/schematics/tsconfig.build.json', '--noCheck');
  for (const name of ['collection.json', 'files']) {
    cpSync(`packages/schematics/${name}`, `dist/schematics/${name}`, { recursive: true });
  }
}

for (const folder of ['dist/esm', 'dist/cjs', 'dist/schematics', MODULES]) {
  rmSync(folder, { recursive: true, force: true });
}
await Promise.all([buildEsm().then(buildSchematics), buildCommonJs()]);
