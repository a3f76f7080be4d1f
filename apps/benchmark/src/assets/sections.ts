// The measurements of the option `assets`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { megabytes } from '../processes/start-server.js';
import { median, table, type Effort, type Tables } from '../report.js';
import { compare, tableOf, type Contender, type Result } from '../served/compare.js';
import type { AssetServerConfig } from './server.js';
import type { StartUpCost } from './time-start-up.js';

const SERVER = new URL('server.js', import.meta.url);
const START_UP = fileURLToPath(new URL('time-start-up.js', import.meta.url));

export async function measureAssets(effort: Effort): Promise<Tables> {
  const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
  try {
    return { assets: await measureServing(scratch, effort), 'assets-start-up': measureStartUp(scratch, effort) };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function measureServing(scratch: string, effort: Effort): Promise<string> {
  const root = folderOf(join(scratch, 'served'), 1, 2048);
  const results: Result[][] = [];
  for (const platform of ['express', 'fastify'] as const) {
    const contender = (kind: AssetServerConfig['kind']): Contender<AssetServerConfig> => ({
      server: { platform, kind, root },
      request: { path: '/assets/0/0.css' },
    });
    const contenders = { '`useStaticAssets`': contender('static'), '`assets`': contender('library') };
    results.push(await compare({ name: `2 KiB file, ${platform}`, script: SERVER, contenders }, effort));
  }
  return tableOf(results);
}

function measureStartUp(scratch: string, { rounds }: Effort): string {
  const large = folderOf(join(scratch, 'large'), 1, 0);
  truncateSync(join(large, '0/0.css'), 2 ** 29);
  const roots = {
    'No option': undefined,
    '1,000 files of 10 KiB': folderOf(join(scratch, 'thousand'), 1000, 10_240),
    '10,000 files of 10 KiB': folderOf(join(scratch, 'ten-thousand'), 10_000, 10_240),
    'One file of 512 MiB': large,
  };
  const rows = Object.entries(roots).map(([name, root]) => {
    console.error(`start-up: ${name}`);
    const costs = Array.from({ length: Math.min(rounds, 5) }, () => costOf(root));
    const middle = (key: keyof StartUpCost): number => median(costs.map((cost) => cost[key]));
    return [
      name,
      middle('milliseconds').toFixed(0),
      middle('cpuMilliseconds').toFixed(0),
      megabytes(middle('peakBytes')),
    ];
  });
  return table(['Assets', 'Start-up, ms', 'CPU, ms', 'Peak memory'], rows);
}

function costOf(root: string | undefined): StartUpCost {
  const env = { ...process.env, NODE_ENV: 'production' };
  const output = execFileSync(process.execPath, [START_UP, JSON.stringify({ root })], { env, encoding: 'utf8' });
  return JSON.parse(output) as StartUpCost;
}

/** Makes a folder of different files, a hundred to each subfolder. */
function folderOf(root: string, files: number, bytes: number): string {
  for (let index = 0; index < files; index++) {
    const folder = join(root, String(Math.floor(index / 100)));
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${index}.css`), Buffer.alloc(bytes, `.a${index} { top: 0 }\n`));
  }
  return root;
}
