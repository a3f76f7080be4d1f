import autocannon from 'autocannon';
import type { ServerProcess } from '../processes/start-server.js';
import { quantile } from '../report.js';

export interface Request {
  readonly path: string;
  /** A urlencoded body, which makes this a browser's POST. */
  readonly form?: string;
  /** What every answer must have. @default 200 */
  readonly status?: number;
}

export interface Sample {
  readonly requestsPerSecond: number;
  /** The server's processor time, which the speed of the load generator does not cap. */
  readonly cpuMicrosecondsPerRequest: number;
  readonly p99Milliseconds: number;
}

interface RequestOptions {
  readonly url: string;
  readonly method?: 'POST';
  readonly headers?: Record<string, string>;
  readonly body?: string;
}

/** A request as both `fetch` and autocannon take it. */
export function optionsOf({ port }: ServerProcess, { path, form }: Request): RequestOptions {
  const url = `http://127.0.0.1:${port}${path}`;
  const headers = { accept: 'text/html', 'content-type': 'application/x-www-form-urlencoded' };
  return form === undefined ? { url } : { url, method: 'POST', headers, body: form };
}

/** Sends one request again and again over 10 connections, for `duration` seconds or `amount` times. */
export async function load(
  server: ServerProcess,
  request: Request,
  until: { duration: number } | { amount: number },
): Promise<Sample> {
  const latencies: number[] = [];
  let wrong = 0;
  const before = await server.ask('vitals');
  const start = performance.now();
  let lastAnswer = start;
  const result = await new Promise<autocannon.Result>((resolve, reject) => {
    const options = { ...optionsOf(server, request), connections: 10, timeout: 120, sampleInt: 100, ...until };
    // Its own histogram has whole milliseconds only.
    autocannon(options, (error: Error | null, done) => (error ? reject(error) : resolve(done))).on(
      'response',
      (_client, status, _bytes, milliseconds) => {
        latencies.push(milliseconds);
        lastAnswer = performance.now();
        if (status !== (request.status ?? 200)) wrong++;
      },
    );
  });
  const seconds = (lastAnswer - start) / 1000;
  const after = await server.ask('vitals');
  if (result.errors + wrong > 0) throw new Error(`${result.errors + wrong} requests for ${request.path} failed.`);
  return {
    requestsPerSecond: latencies.length / seconds,
    cpuMicrosecondsPerRequest: (after.cpuMicroseconds - before.cpuMicroseconds) / latencies.length,
    p99Milliseconds: quantile(latencies, 0.99),
  };
}
