// npm run soak -- [--visits 100]
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { Vitals } from '../processes/protocol.js';
import { megabytes, startServer } from '../processes/start-server.js';
import { Visitor, type Tally } from './visitor.js';

const PLATFORMS = ['express', 'fastify'];
const PHASES = 5;
const VISITORS = 32;
const ALLOWED_GROWTH_BYTES = 3 * 2 ** 20;

const visits = Number(parseArgs({ options: { visits: { type: 'string', default: '100' } } }).values.visits);
if (!Number.isInteger(visits) || visits < 1) throw new Error('--visits takes a whole number above 0.');

const secret = randomUUID();
const servers = await Promise.all(
  PLATFORMS.map((platform) => startServer(new URL('server.js', import.meta.url), { platform, secret })),
);
const ports = servers.map(({ port }) => port);
const tally: Tally = { requests: 0, flashes: 0, dropped: 0, wrong: [] };

async function runPhase(phase: number): Promise<Vitals[]> {
  const visitors = Array.from({ length: VISITORS }, (_, index) => new Visitor(`v${phase}.${index}`, ports, tally));
  await Promise.all(
    visitors.map(async (visitor) => {
      for (let visit = 0; visit < visits; visit++) await visitor.visit();
      visitor.leave();
    }),
  );
  await setTimeout(500); // The servers notice the closed connections.
  const vitals = await Promise.all(servers.map((server) => server.ask('vitals after gc')));
  const states = vitals.map(
    ({ heapBytes, handles }, index) => `${PLATFORMS[index]} ${megabytes(heapBytes)}, ${handles.length} handles`,
  );
  console.log(`After ${tally.requests} requests: ${states.join('; ')}`);
  return vitals;
}

try {
  const idle = await Promise.all(servers.map((server) => server.ask('vitals')));
  // The first phase fills the caches and compiles the code.
  const warm = await runPhase(1);
  let last = warm;
  for (let phase = 2; phase <= PHASES; phase++) last = await runPhase(phase);

  const problems = tally.wrong.slice(0, 10);
  last.forEach(({ heapBytes, handles }, index) => {
    if (heapBytes - (warm[index]?.heapBytes ?? 0) > ALLOWED_GROWTH_BYTES)
      problems.push(`The heap grew on ${PLATFORMS[index]}.`);
    if (handles.length > (idle[index]?.handles.length ?? 0))
      problems.push(
        `Open on ${PLATFORMS[index]}: ${handles.join(', ')}; before the load: ${idle[index]?.handles.join(', ')}`,
      );
  });
  console.log(`${tally.flashes} flashes, ${tally.dropped} dropped connections, ${tally.wrong.length} wrong answers.`);
  for (const problem of problems) console.error(problem);
  process.exitCode = problems.length > 0 ? 1 : 0;
} finally {
  await Promise.all(servers.map((server) => server.stop()));
}
