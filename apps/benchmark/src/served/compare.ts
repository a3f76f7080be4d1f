import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startServer, type ServerProcess } from '../processes/start-server.js';
import { median, table, type Effort } from '../report.js';
import { load, optionsOf, type Request, type Sample } from './load.js';
import type { ServerConfig } from './server.js';

export const SERVER = new URL('server.js', import.meta.url);

export interface Contender<Config extends object = ServerConfig> {
  readonly server: Config;
  readonly request: Request;
}

export interface Comparison {
  readonly name: string;
  /** By label. The first is what the others are measured against. */
  readonly contenders: Readonly<Record<string, Contender<object>>>;
  /** What each contender's process runs. By default, {@link SERVER}. */
  readonly script?: URL;
  /** The contenders serve different amounts on purpose. */
  readonly bodiesDiffer?: boolean;
  /** For all contenders at once. By default, two for each. */
  readonly warmUpSeconds?: number;
}

export interface Result {
  readonly name: string;
  readonly label: string;
  readonly samples: readonly Sample[];
  /** Requests a second as a multiple of the first contender's, in each round. */
  readonly ratios: readonly number[];
  readonly ratio: number;
  /** Server CPU for a request as a multiple of the first contender's: the median of the rounds. */
  readonly cpuRatio: number;
}

interface Entrant {
  readonly label: string;
  readonly server: ServerProcess;
  readonly request: Request;
  readonly samples: Sample[];
}

/** Measures the contenders in alternating rounds. */
export async function compare(comparison: Comparison, { rounds, seconds }: Effort): Promise<Result[]> {
  const { name } = comparison;
  const entrants: Entrant[] = [];
  const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
  try {
    console.error(name);
    await enter(comparison, entrants, join(scratch, 'finished.html'));
    const duration = comparison.warmUpSeconds ?? 2 * entrants.length;
    const warm = await Promise.all(entrants.map(({ server, request }) => load(server, request, { duration })));
    // A timed round abandons its last requests, which a slow server would still be working on in the next one.
    const limitOf = (entrant: Entrant): Parameters<typeof load>[2] => {
      const rate = warm[entrants.indexOf(entrant)]?.requestsPerSecond || 0;
      return rate < 300 ? { amount: Math.max(10, Math.round(rate * seconds)) } : { duration: seconds };
    };
    for (let round = 1; round <= rounds; round++) {
      for (const entrant of round % 2 ? entrants : entrants.toReversed()) {
        entrant.samples.push(await load(entrant.server, entrant.request, limitOf(entrant)));
      }
    }
    return entrants.map(({ label, samples }) => {
      const ratiosOf = (key: keyof Sample): number[] =>
        samples.map((sample, round) => sample[key] / (entrants[0]?.samples[round]?.[key] ?? NaN));
      const ratios = ratiosOf('requestsPerSecond');
      const cpuRatio = median(ratiosOf('cpuMicrosecondsPerRequest'));
      return { name, label, samples, ratios, ratio: median(ratios), cpuRatio };
    });
  } finally {
    await Promise.all(entrants.map(({ server }) => server.stop()));
    rmSync(scratch, { recursive: true });
  }
}

/** Starts the servers, and checks that they give the same body. */
async function enter(
  { name, contenders, bodiesDiffer, script = SERVER }: Comparison,
  entrants: Entrant[],
  finished: string,
): Promise<void> {
  let first: string | undefined;
  for (const [label, { server: config, request }] of Object.entries(contenders)) {
    const server = await startServer(script, { ...config, finished: first && finished });
    entrants.push({ label, server, request, samples: [] });
    const { url, ...init } = optionsOf(server, request);
    const body = await (await fetch(url, init)).text();
    if (first === undefined) writeFileSync(finished, (first = body));
    if (body !== first && !bodiesDiffer) throw new Error(`${name}: "${label}" gives another body.`);
  }
}

/** A table with a row for each contender but the baselines, whose figures stand before a slash. */
export function tableOf(comparisons: readonly (readonly Result[])[]): string {
  const head = ['Comparison', 'Contender', 'Requests/s', 'Ratio (range)', 'CPU, µs', 'CPU ratio', 'p99, ms'];
  const rows = comparisons.flatMap(([baseline, ...others]) =>
    baseline ? others.map((result) => rowOf(baseline, result)) : [],
  );
  return table(head, rows, 2);
}

function rowOf(baseline: Result, result: Result): string[] {
  const { name, label, ratios, ratio, cpuRatio } = result;
  const both = (key: keyof Sample): string =>
    [baseline, result].map(({ samples }) => median(samples.map((sample) => sample[key])).toFixed(0)).join('/');
  return [
    name,
    label,
    both('requestsPerSecond'),
    `${ratio.toFixed(2)} (${Math.min(...ratios).toFixed(2)}–${Math.max(...ratios).toFixed(2)})`,
    both('cpuMicrosecondsPerRequest'),
    cpuRatio.toFixed(2),
    both('p99Milliseconds'),
  ];
}
