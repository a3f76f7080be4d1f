// Renders one page with several engines in turn, and prints each round's processor time for one rendering, in µs.
import { configuration } from '../processes/configuration.js';
import { RENDERERS, type Render, type RendererName } from './renderers.js';

const WARM_UP_MILLISECONDS = 3000;
const SLICE_MILLISECONDS = 100;

const { page, names, rounds } = configuration<{ page: string; names: RendererName[]; rounds: number }>();

function cpuMicroseconds(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

function timeSlice(render: Render): number {
  const [before, end] = [cpuMicroseconds(), performance.now() + SLICE_MILLISECONDS];
  let count = 0;
  // Asking for the length in bytes makes V8 join the pieces of the text, as sending it would.
  for (; performance.now() < end; count++) Buffer.byteLength(render());
  return (cpuMicroseconds() - before) / count;
}

/** Pug writes no white space between tags, and leaves an apostrophe as it is. */
const essenceOf = (html: string): string => html.replace(/>\s+/g, '>').replaceAll('&#39;', "'").toLowerCase();

const renders = await Promise.all(names.map((name) => RENDERERS[name](page)));
const [expected = '', ...others] = renders.map((render) => render());
others.forEach((html, index) => {
  const name = names[index + 1];
  const isSame = name === 'library' ? html === expected : essenceOf(html) === essenceOf(expected);
  if (!isSame) throw new Error(`${name} gives another ${page}.`);
});

for (let done = 0; done < WARM_UP_MILLISECONDS; done += SLICE_MILLISECONDS) renders.forEach(timeSlice);
console.log(JSON.stringify(Array.from({ length: rounds }, () => renders.map(timeSlice))));
