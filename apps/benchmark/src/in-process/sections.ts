// The measurements that need no server. Each runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { PAGES } from '../pages.js';
import { median, table, type Effort, type Tables } from '../report.js';
import type { RendererName } from './renderers.js';

function run<Result>(script: string, config: object): Result {
  const args = [join(import.meta.dirname, script), JSON.stringify(config)];
  const env = { ...process.env, NODE_ENV: 'production' };
  return JSON.parse(execFileSync(process.execPath, args, { env, encoding: 'utf8' })) as Result;
}

export function measureRendering({ rounds }: Effort): Tables {
  const rows = Object.keys(PAGES).flatMap((page) => {
    console.error(`rendering ${page}`);
    const names: RendererName[] = page === 'list' ? ['stock', 'library', 'Eta', 'Pug'] : ['stock', 'library'];
    const samples = run<number[][]>('time-rendering.js', { page, names, rounds: rounds * 3 });
    return names.map((name, column) => {
      const time = median(samples.map((round) => round[column] ?? NaN));
      const ratio = median(samples.map((round) => (round[0] ?? NaN) / (round[column] ?? NaN)));
      return [column === 0 ? page : '', name, time.toFixed(time < 100 ? 1 : 0), ratio.toFixed(1)];
    });
  });
  return { rendering: table(['Page', 'Engine', 'CPU, µs a rendering', "Multiple of stock's speed"], rows, 2) };
}

export function measureCheckViews(): Tables {
  console.error('checkViews');
  const times = Array.from({ length: 3 }, () => run<number>('time-check-views.js', { templates: 500 }));
  return { check: table(['Templates', '`checkViews`, ms'], [['500', median(times).toFixed(0)]], 0) };
}
