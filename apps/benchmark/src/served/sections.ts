// The measurements of Nest applications under load.
import { fieldNames, PAGES } from '../pages.js';
import type { PlatformName } from '../processes/protocol.js';
import { startServer } from '../processes/start-server.js';
import { median, table, type Effort, type Tables } from '../report.js';
import { compare, SERVER, tableOf, type Comparison, type Contender, type Result } from './compare.js';
import { load, optionsOf } from './load.js';
import type { ServerConfig } from './server.js';

const PLATFORMS: PlatformName[] = ['express', 'fastify'];

function library(platform: PlatformName, page: string, more?: Partial<ServerConfig>): Contender {
  return { server: { platform, kind: 'library', page, ...more }, request: { path: '/page' } };
}

async function onBothPlatforms(
  effort: Effort,
  comparisonOn: (platform: PlatformName) => Comparison,
): Promise<Result[][]> {
  const results: Result[][] = [];
  for (const platform of PLATFORMS) {
    const comparison = comparisonOn(platform);
    results.push(await compare({ ...comparison, name: `${comparison.name}, ${platform}` }, effort));
  }
  return results;
}

export async function measurePages(effort: Effort): Promise<Tables> {
  const all: Result[][] = [];
  const headline: string[][] = [];
  for (const [page, description] of Object.entries(PAGES)) {
    const isLight = page === 'list' || page === 'tiny';
    const results = await onBothPlatforms(effort, (platform) => ({
      name: page,
      contenders: {
        '`@Render`': library(platform, page, { kind: 'render' }),
        library: library(platform, page),
        ...(isLight && { ceiling: library(platform, page, { kind: 'ceiling' }) }),
      },
      // V8 has hundreds of functions to optimize in a page of components.
      warmUpSeconds: isLight ? undefined : 10,
    }));
    all.push(...results);
    headline.push([description, ...results.map(([, ours]) => ours?.ratio.toFixed(ours.ratio < 1 ? 2 : 1) ?? '')]);
  }
  return { pages: tableOf(all), headline: table(['Page', 'Express', 'Fastify'], headline) };
}

export async function measureFirstRequest({ rounds }: Effort): Promise<Tables> {
  const rows: string[][] = [];
  for (const page of Object.keys(PAGES)) {
    console.error(`first request for ${page}`);
    const times = { render: [] as number[], library: [] as number[] };
    for (let round = 0; round < rounds; round++) {
      for (const kind of ['render', 'library'] as const)
        times[kind].push(await timeFirstRequest(library('express', page, { kind })));
    }
    const [stock, ours] = [median(times.render), median(times.library)];
    rows.push([page, stock.toFixed(0), ours.toFixed(0), (ours / stock).toFixed(2)]);
  }
  return { first: table(['Page', '`@Render`, ms', 'Library, ms', 'Multiple of the time'], rows) };
}

async function timeFirstRequest({ server: config, request }: Contender): Promise<number> {
  const server = await startServer(SERVER, config);
  try {
    const start = performance.now();
    const response = await fetch(optionsOf(server, request).url);
    await response.arrayBuffer();
    if (!response.ok) throw new Error(`The first request for ${config.page} failed.`);
    return performance.now() - start;
  } finally {
    await server.stop();
  }
}

export async function measureJson(effort: Effort): Promise<Tables> {
  const measure = (name: string, path: string): Promise<Result[][]> =>
    onBothPlatforms(effort, (platform) => {
      const json = (more: Partial<ServerConfig>): Contender => ({
        ...library(platform, 'tiny', more),
        request: { path },
      });
      return { name, contenders: { 'no module': json({ kind: 'ceiling' }), library: json({ handlers: 'explicit' }) } };
    });
  const results = [...(await measure('JSON route', '/json')), ...(await measure('three interceptors', '/intercepted'))];
  return { json: tableOf(results) };
}

export async function measureChain(effort: Effort): Promise<Tables> {
  const results = await onBothPlatforms(effort, (platform) => ({
    name: 'tiny',
    contenders: {
      '1 resolver': library(platform, 'tiny'),
      '10 resolvers': library(platform, 'tiny', { resolvers: 10 }),
    },
  }));
  return { chain: tableOf(results) };
}

export async function measureRows(effort: Effort): Promise<Tables> {
  const results = await onBothPlatforms(effort, (platform) => ({
    name: 'list',
    contenders: Object.fromEntries([10, 100].map((rows) => [`rows × ${rows}`, library(platform, 'list', { rows })])),
    bodiesDiffer: true,
  }));
  return { rows: tableOf(results) };
}

export async function measureForms(effort: Effort): Promise<Tables> {
  const refused = (platform: PlatformName, fields: number): Contender => ({
    ...library(platform, 'fields', { kind: 'form', fields }),
    request: {
      path: '/page',
      form: fieldNames(fields)
        .map((name) => `${name}=%3Cx%3E`)
        .join('&'),
      status: 422,
    },
  });
  const results = await onBothPlatforms(effort, (platform) => ({
    name: 'refused form',
    contenders: { '100 fields': refused(platform, 100), '1,000 fields': refused(platform, 1000) },
    bodiesDiffer: true,
  }));
  return { forms: tableOf(results) };
}

export async function measureHeap({ rounds }: Effort): Promise<Tables> {
  const amount = rounds * 3000;
  const totals = [1, 2, 3, 4].map((step) => step * amount);
  const rows: string[][] = [];
  for (const platform of PLATFORMS) {
    const { server: config, request } = library(platform, 'list');
    const server = await startServer(SERVER, config);
    try {
      const row: string[] = [platform];
      for (const total of totals) {
        console.error(`heap, ${platform}: up to request ${total}`);
        await load(server, request, { amount });
        row.push(((await server.ask('vitals after gc')).heapBytes / 2 ** 20).toFixed(1));
      }
      rows.push(row);
    } finally {
      await server.stop();
    }
  }
  return { heap: table(['Requests for `list`', ...totals.map((total) => total.toLocaleString('en'))], rows) };
}
