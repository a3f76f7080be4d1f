// Renders the examples of a large design system in turn, with one engine in a new process, and prints a WarmUp.
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { configuration } from '../processes/configuration.js';
import { ONS, ONS_ADDITIONS, onsExamples } from './ons.js';

/** The mean time of one rendering, in µs. `cpu` includes the threads on which V8 optimizes code. */
export interface Times {
  readonly cpu: number;
  readonly clock: number;
}

export interface WarmUp {
  /** A hash of all pages, to compare with the other engine's. */
  readonly digest: string;
  /** The first pass, which compiles the templates, and then each period. */
  readonly periods: Times[];
}

/** `ends` has the second at which each period ends, counted from the end of the first pass. */
const { name, ends } = configuration<{ name: 'stock' | 'library'; ends: number[] }>();
const examples = onsExamples();
const files = Object.keys(examples);
const root = mkdtempSync(join(tmpdir(), 'bench-'));

async function createRenderer(): Promise<(file: string) => string> {
  if (name === 'library') {
    const { nunjucksEngine } = await import('nest-view-resolution');
    const unbound = nunjucksEngine({ searchPaths: [ONS], ...ONS_ADDITIONS });
    const engine = unbound.forFolder?.({ root, reload: false }) ?? unbound;
    const paths = new Map(files.map((file) => [file, join(root, file)]));
    return (file) => engine.render(paths.get(file) as string, {}) as string;
  }
  const { default: nunjucks } = await import('nunjucks');
  const env = new nunjucks.Environment(new nunjucks.FileSystemLoader([root, ONS]));
  for (const [key, filter] of Object.entries(ONS_ADDITIONS.filters)) env.addFilter(key, filter);
  for (const [key, value] of Object.entries(ONS_ADDITIONS.globals)) env.addGlobal(key, value);
  return (file) => env.render(file, {});
}

/** Makes whole passes over the examples, at least one, until the clock reaches `end`. */
function timePasses(render: (file: string) => string, end: number): Times {
  const [usage, start] = [process.cpuUsage(), performance.now()];
  let count = 0;
  do {
    // Asking for the length in bytes makes V8 join the pieces of the text, as sending it would.
    for (const file of files) Buffer.byteLength(render(file));
    count += files.length;
  } while (performance.now() < end);
  const { user, system } = process.cpuUsage(usage);
  return { cpu: (user + system) / count, clock: ((performance.now() - start) * 1000) / count };
}

try {
  for (const [file, source] of Object.entries(examples)) writeFileSync(join(root, file), source);
  const render = await createRenderer();
  const firstPass = timePasses(render, 0);
  const start = performance.now();
  const periods = [firstPass, ...ends.map((second) => timePasses(render, start + second * 1000))];
  const digest = createHash('sha256').update(files.map(render).join()).digest('hex');
  console.log(JSON.stringify({ digest, periods } satisfies WarmUp));
} finally {
  rmSync(root, { recursive: true });
}
