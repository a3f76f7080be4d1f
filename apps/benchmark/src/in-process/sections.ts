// The measurements that need no server. Each runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { PAGES } from '../pages.js';
import { median, table, type Effort, type Tables } from '../report.js';
import type { RendererName } from './renderers.js';
import type { Times, WarmUp } from './time-warm-up.js';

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

export function measureWarmUp(): Tables {
  console.error('warm-up');
  const ends = [1, 3, 6, 10];
  const rounds = Array.from({ length: 3 }, () => {
    const stock = run<WarmUp>('time-warm-up.js', { name: 'stock', ends });
    const library = run<WarmUp>('time-warm-up.js', { name: 'library', ends });
    if (library.digest !== stock.digest) throw new Error('The library gives other pages than stock Nunjucks.');
    return { stock: stock.periods, library: library.periods };
  });
  const labels = ['First pass', ...ends.map((end, index) => `${ends[index - 1] ?? 0} to ${end} s`)];
  const rows = labels.map((label, period) => {
    const time = (name: 'stock' | 'library', kind: keyof Times): number =>
      median(rounds.map((round) => round[name][period]?.[kind] ?? NaN));
    const multiple = (kind: keyof Times): string => (time('stock', kind) / time('library', kind)).toFixed(1);
    return [
      label,
      time('stock', 'cpu').toFixed(0),
      time('library', 'cpu').toFixed(0),
      multiple('cpu'),
      multiple('clock'),
    ];
  });
  const head = ['Period', 'Stock, CPU µs a rendering', 'Library', "Multiple of stock's speed", 'The same by the clock'];
  return { 'warm-up': table(head, rows) };
}

export function measureCheckViews(): Tables {
  console.error('checkViews');
  const times = Array.from({ length: 3 }, () => run<number>('time-check-views.js', { templates: 500 }));
  return { check: table(['Templates', '`checkViews`, ms'], [['500', median(times).toFixed(0)]], 0) };
}
