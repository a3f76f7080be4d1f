import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { load, quantile, type Sample } from './load.js';
import { startServer, type ServerProcess } from './processes/start-server.js';
import type { ServerConfig } from './server.js';

export const SERVER = new URL('server.js', import.meta.url);
const WARM_UP_SECONDS = 5;

export interface Comparison {
  readonly name: string;
  readonly path: string;
  /** By label. The first is what the others are measured against. */
  readonly contenders: Readonly<Record<string, ServerConfig>>;
  /** The contenders serve different amounts on purpose. */
  readonly bodiesDiffer?: boolean;
}

export interface Effort {
  readonly rounds: number;
  readonly seconds: number;
}

interface Entrant {
  readonly label: string;
  readonly server: ServerProcess;
  readonly samples: Sample[];
}

/** Measures the contenders in alternating rounds, and gives a row of a Markdown table for each. */
export async function compare(comparison: Comparison, { rounds, seconds }: Effort): Promise<string[]> {
  const { name, path } = comparison;
  const entrants: Entrant[] = [];
  const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
  try {
    await enter(comparison, entrants, join(scratch, 'finished.html'));
    for (const { server } of entrants) await load(server, path, { duration: WARM_UP_SECONDS });
    for (let round = 1; round <= rounds; round++) {
      console.error(`${name}: round ${round} of ${rounds}`);
      for (const { server, samples } of round % 2 ? entrants : entrants.toReversed()) {
        samples.push(await load(server, path, { duration: seconds }));
      }
    }
    return entrants.map((entrant) => rowOf(name, entrant, entrants[0] ?? entrant));
  } finally {
    await Promise.all(entrants.map(({ server }) => server.stop()));
    rmSync(scratch, { recursive: true });
  }
}

/** Starts the servers, and checks that they give the same body. */
async function enter(
  { name, path, contenders, bodiesDiffer }: Comparison,
  entrants: Entrant[],
  finished: string,
): Promise<void> {
  let first: string | undefined;
  for (const [label, config] of Object.entries(contenders)) {
    const server = await startServer(SERVER, { ...config, finished: first && finished });
    entrants.push({ label, server, samples: [] });
    const body = await (await fetch(`http://127.0.0.1:${server.port}${path}`)).text();
    if (first === undefined) writeFileSync(finished, (first = body));
    if (body !== first && !bodiesDiffer) throw new Error(`${name}: "${label}" gives another body.`);
  }
}

export const TABLE_HEAD = [
  '| Comparison | Contender | Requests/s | Ratio | Lowest to highest | Server CPU, µs a request | p99, ms |',
  '|---|---|--:|--:|--:|--:|--:|',
];

function rowOf(name: string, { label, samples }: Entrant, baseline: Entrant): string {
  const median = (key: keyof Sample): number =>
    quantile(
      samples.map((sample) => sample[key]),
      0.5,
    );
  const ratios = samples.map(
    (sample, round) => sample.requestsPerSecond / (baseline.samples[round]?.requestsPerSecond ?? NaN),
  );
  const [lowest, middle, highest] = [0, 0.5, 1].map((share) => quantile(ratios, share).toFixed(2));
  const isBaseline = samples === baseline.samples;
  const cells = [
    isBaseline ? name : '',
    label,
    median('requestsPerSecond').toFixed(0),
    middle,
    isBaseline ? '' : `${lowest} to ${highest}`,
    median('cpuMicrosecondsPerRequest').toFixed(0),
    median('p99Milliseconds').toFixed(1),
  ];
  return `| ${cells.join(' | ')} |`;
}
