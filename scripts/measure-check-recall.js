// Measures how many mistakes the check command finds. It changes one read at a time in a copy of an application's
// templates, to a one-letter typo or to an unrelated name, and looks for a new error on that line.
//
//   node scripts/measure-check-recall.js                                 the sample
//   node scripts/measure-check-recall.js --app <folder> -- <arguments>   another application, with the command's arguments
//
// `--count` limits the number of reads, and `--seed` picks them and their typos. `--misses` lists what was not found.
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import nunjucks from 'nunjucks';
import { linkLibrary, watchCheck } from './check-command.js';
import { checkout, scratch, STRICT, write } from './outside.js';

const TARGETS = { typo: 0.9, unrelated: 0.8 };
const UNRELATED = ['zebra', 'harbour', 'quantum', 'violin', 'meadow'];

const { values: options, positionals: args } = parseArgs({
  allowPositionals: true,
  options: {
    app: { type: 'string' },
    count: { type: 'string', default: '300' },
    seed: { type: 'string', default: '1' },
    misses: { type: 'boolean' },
  },
});

let state = Number(options.seed);
/** A whole number below `limit`, from the Park-Miller generator. */
const random = (limit) => (state = (state * 48271) % 2147483647) % limit;

function copyApplication() {
  const folder = join(scratch, 'app');
  const source = resolve(options.app ?? join(checkout, 'apps/sample'));
  cpSync(source, folder, { recursive: true, filter: (path) => !['node_modules', '.git'].includes(basename(path)) });
  if (options.app) symlinkSync(join(source, 'node_modules'), join(folder, 'node_modules'));
  else {
    linkLibrary(folder);
    write(folder, {
      'package.json': { type: 'module' },
      'tsconfig.json': { compilerOptions: STRICT, include: ['src'] },
    });
  }
  return folder;
}

/** The variables and properties that a template reads, found with Nunjucks' own parser rather than by the check. */
function readsIn(source) {
  const found = [];
  const visit = (node) => {
    if (Array.isArray(node)) return node.forEach(visit);
    if (!(node instanceof nunjucks.nodes.Node)) return;
    if (node.typename === 'Symbol' && node.value !== 'super') found.push(node);
    if (node.typename === 'LookupVal' && node.val.typename === 'Literal') found.push(node.val);
    if (node.typename === 'Macro' || node.typename === 'Caller')
      return visit([node.args.children.at(-1)?.children, node.body]);
    const declares = {
      Filter: 'name',
      Block: 'name',
      Pair: 'key',
      Is: 'right',
      Import: 'target',
      FromImport: 'names',
      Set: 'targets',
    };
    const skipped = 'arr' in node ? 'name' : declares[node.typename];
    for (const field of new Set([...node.fields, 'body'])) if (field !== skipped) visit(node[field]);
  };
  try {
    visit(nunjucks.parser.parse(source));
  } catch {
    return []; // It has the tag of an extension.
  }
  const lines = source.split('\n');
  return found.filter(
    ({ value, lineno, colno }) => typeof value === 'string' && lines[lineno].startsWith(value, colno),
  );
}

/** The name with one letter dropped, doubled, replaced, or swapped with the next. */
function typoOf(name) {
  for (;;) {
    const at = random(name.length);
    const [before, letter, after] = [name.slice(0, at), name[at], name.slice(at + 1)];
    const other = String.fromCharCode(97 + random(26));
    const typo =
      before + [after, letter + letter + after, other + after, after.slice(0, 1) + letter + after.slice(1)][random(4)];
    if (typo !== name && /^[a-z_]\w*$/i.test(typo) && !/^(?:if|in|is|or|and|not|else|none|null|true|false)$/.test(typo))
      return typo;
  }
}

const folder = copyApplication();
const watcher = watchCheck(folder, args);
const baseline = await watcher.next();
const unreached = baseline.unchecked.filter(({ reason }) => /^(?:Nothing is seen|Only templates without)/.test(reason));
const templates = readdirSync(folder, { recursive: true, withFileTypes: true })
  .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
  .filter(
    (file) => file.endsWith('.njk') && !file.includes('node_modules') && !unreached.some((each) => each.file === file),
  )
  .sort();
const reads = templates
  .flatMap((file) =>
    readsIn(readFileSync(join(folder, file), 'utf8')).map((node) => ({ file, node, order: random(1e9) })),
  )
  .filter(
    ({ file, node }) =>
      /^\w+$/.test(node.value) &&
      !baseline.problems.some((each) => each.file === file && each.line === node.lineno + 1),
  )
  .sort((a, b) => a.order - b.order);
const chosen = reads.slice(0, Number(options.count));

const hits = { typo: 0, unrelated: 0 };
for (const { file, node } of chosen) {
  const { value: name, lineno, colno } = node;
  const original = readFileSync(join(folder, file), 'utf8');
  for (const [kind, wrong] of Object.entries({ typo: typoOf(name), unrelated: UNRELATED[random(UNRELATED.length)] })) {
    const lines = original.split('\n');
    lines[lineno] = lines[lineno].slice(0, colno) + wrong + lines[lineno].slice(colno + name.length);
    const { problems } = await watcher.edit(file, lines.join('\n'));
    const isFound = problems.some(
      (each) => each.severity === 'error' && each.file === file && each.line === lineno + 1,
    );
    if (isFound) hits[kind]++;
    else if (options.misses)
      console.log(`${file}:${lineno + 1} ${name} -> ${wrong}: ${lines[lineno].trim().slice(0, 100)}`);
  }
  await watcher.edit(file, original);
}
watcher.stop();

console.log(`${chosen.length} of ${reads.length} reads in ${templates.length} templates, seed ${options.seed}`);
for (const [kind, target] of Object.entries(TARGETS)) {
  const share = hits[kind] / chosen.length;
  console.log(`${kind}: ${hits[kind]} found, ${(share * 100).toFixed(1)}% (target ${target * 100}%)`);
  if (!(share >= target)) process.exitCode = 1;
}
