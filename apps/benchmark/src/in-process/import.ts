import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { median, table, type Effort, type Tables } from '../report.js';

/** What importing the library as ESM adds to the start of a process that has imported Nest. */
export function measureImport({ rounds }: Effort): Tables {
  console.error('import');
  const runs = Array.from({ length: rounds }, () => {
    const output = execFileSync(process.execPath, [join(import.meta.dirname, 'time-import.js')], { encoding: 'utf8' });
    return JSON.parse(output) as { nest: number; library: number };
  });
  const row = [
    median(runs.map(({ nest }) => nest)).toFixed(0),
    median(runs.map(({ library }) => library)).toFixed(0),
    median(runs.map(({ nest, library }) => library / nest)).toFixed(2),
  ];
  return { import: table(['Nest with Express, ms of CPU', 'Then the library', 'Share'], [row], 0) };
}
