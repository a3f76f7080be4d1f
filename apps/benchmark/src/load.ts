import autocannon from 'autocannon';
import type { ServerProcess } from './processes/start-server.js';

export interface Sample {
  readonly requestsPerSecond: number;
  /** The server's processor time, which the speed of the load generator does not cap. */
  readonly cpuMicrosecondsPerRequest: number;
  readonly p99Milliseconds: number;
}

/** Loads one path over 10 connections, for `duration` seconds or `amount` requests. */
export async function load(
  server: ServerProcess,
  path: string,
  until: { duration: number } | { amount: number },
): Promise<Sample> {
  const latencies: number[] = [];
  const before = await server.ask('vitals');
  const start = performance.now();
  const result = await new Promise<autocannon.Result>((resolve, reject) => {
    const options = { url: `http://127.0.0.1:${server.port}${path}`, connections: 10, ...until };
    // Its own histogram has whole milliseconds only.
    autocannon(options, (error: Error | null, done) => (error ? reject(error) : resolve(done))).on(
      'response',
      (_client, _status, _bytes, milliseconds) => latencies.push(milliseconds),
    );
  });
  const seconds = (performance.now() - start) / 1000;
  const after = await server.ask('vitals');
  if (result.errors + result.non2xx > 0)
    throw new Error(`${result.errors + result.non2xx} requests for ${path} failed.`);
  return {
    requestsPerSecond: latencies.length / seconds,
    cpuMicrosecondsPerRequest: (after.cpuMicroseconds - before.cpuMicroseconds) / latencies.length,
    p99Milliseconds: quantile(latencies, 0.99),
  };
}

export function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor((values.length - 1) * share)] ?? NaN;
}
