// npm run bench -- [--only <pattern>] [--rounds 15] [--seconds 1] [--write]
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { measureAssets } from './assets/sections.js';
import { measureImport } from './in-process/import.js';
import { measureCheckViews, measureRendering, measureWarmUp } from './in-process/sections.js';
import { writeTables, type Effort, type Tables } from './report.js';
import {
  measureChain,
  measureFirstRequest,
  measureForms,
  measureHeap,
  measureJson,
  measurePages,
  measureRows,
} from './served/sections.js';

const SECTIONS: Record<string, (effort: Effort) => Tables | Promise<Tables>> = {
  import: measureImport,
  rendering: measureRendering,
  'warm-up': measureWarmUp,
  first: measureFirstRequest,
  pages: measurePages,
  json: measureJson,
  chain: measureChain,
  rows: measureRows,
  forms: measureForms,
  assets: measureAssets,
  check: measureCheckViews,
  heap: measureHeap,
};

const { values } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '15' },
    seconds: { type: 'string', default: '1' },
    write: { type: 'boolean', default: false },
  },
});
const effort = { rounds: Number(values.rounds), seconds: Number(values.seconds) };
if (!Object.values(effort).every((value) => Number.isInteger(value) && value > 0)) {
  throw new Error('--rounds and --seconds take whole numbers above 0.');
}
const wanted = Object.entries(SECTIONS).filter(([name]) => new RegExp(values.only, 'i').test(name));
if (wanted.length === 0) throw new Error(`--only matches none of ${Object.keys(SECTIONS).join(', ')}.`);

async function report(tables: Tables): Promise<void> {
  for (const [name, text] of Object.entries(tables))
    console.log(`<!-- bench:${name} -->\n\n${text}\n\n<!-- /bench -->\n`);
  if (values.write) for (const file of ['docs/performance.md', 'README.md']) await writeTables(file, tables);
}

for (const [, measure] of wanted) await report(await measure(effort));
const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}`;
await report({ run: `These figures are from ${effort.rounds} rounds of ${effort.seconds} s, on ${machine}.` });
