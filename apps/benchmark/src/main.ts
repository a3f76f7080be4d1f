// npm run bench -- [--only <pattern>] [--rounds 15] [--seconds 1]
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { compare, SERVER, TABLE_HEAD, type Comparison } from './compare.js';
import { load } from './load.js';
import { PAGES } from './pages.js';
import type { PlatformName } from './processes/protocol.js';
import { megabytes, startServer } from './processes/start-server.js';
import type { ServerConfig } from './server.js';

const PLATFORMS: PlatformName[] = ['express', 'fastify'];

function comparisonsOn(platform: PlatformName): Comparison[] {
  const library = (page: string, more?: Partial<ServerConfig>): ServerConfig => ({
    platform,
    kind: 'library',
    page,
    ...more,
  });
  const pages = PAGES.map((page): Comparison => ({
    name: `${page}, ${platform}`,
    path: '/page',
    contenders: {
      '@Render': { platform, kind: 'render', page },
      library: library(page),
      ceiling: { platform, kind: 'ceiling', page },
    },
  }));
  return [
    ...pages,
    {
      name: `JSON route, ${platform}`,
      path: '/json',
      contenders: {
        'no module': { platform, kind: 'ceiling', page: 'tiny' },
        "'marked'": library('tiny', { handlers: 'marked' }),
        "'all'": library('tiny'),
      },
    },
    {
      name: `chain (tiny), ${platform}`,
      path: '/page',
      contenders: { '1 resolver': library('tiny'), '10 resolvers': library('tiny', { resolvers: 10 }) },
    },
    {
      name: `rows (list), ${platform}`,
      path: '/page',
      contenders: Object.fromEntries([1, 10, 100].map((rows) => [`× ${rows}`, library('list', { rows })])),
      bodiesDiffer: true,
    },
  ];
}

async function watchHeap(platform: PlatformName): Promise<string> {
  const server = await startServer(SERVER, { platform, kind: 'library', page: 'list' } satisfies ServerConfig);
  try {
    const heaps: string[] = [];
    for (let done = 250_000; done <= 1_000_000; done += 250_000) {
      console.error(`heap, ${platform}: up to request ${done}`);
      await load(server, '/page', { amount: 250_000 });
      heaps.push(megabytes((await server.ask('vitals after gc')).heapBytes));
    }
    return `Heap on ${platform} after each 250,000 requests for list: ${heaps.join(', ')}`;
  } finally {
    await server.stop();
  }
}

const { values } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '15' },
    seconds: { type: 'string', default: '1' },
  },
});
const effort = { rounds: Number(values.rounds), seconds: Number(values.seconds) };
if (!Object.values(effort).every((value) => Number.isInteger(value) && value > 0)) {
  throw new Error('--rounds and --seconds take whole numbers above 0.');
}
const wanted = new RegExp(values.only, 'i');

const lines = [...TABLE_HEAD];
for (const comparison of PLATFORMS.flatMap(comparisonsOn)) {
  if (wanted.test(comparison.name)) lines.push(...(await compare(comparison, effort)));
}
lines.push('');
for (const platform of PLATFORMS) if (wanted.test(`heap, ${platform}`)) lines.push(await watchHeap(platform));
console.log([...lines, `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`].join('\n'));
