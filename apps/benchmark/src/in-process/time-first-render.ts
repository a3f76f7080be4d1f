// Prints how long a new process takes to read, compile and render a page, in ms.
import { configuration } from '../processes/configuration.js';
import { RENDERERS, type RendererName } from './renderers.js';

const { page, name } = configuration<{ page: string; name: RendererName }>();
const render = await RENDERERS[name](page);
const start = performance.now();
render();
console.log(performance.now() - start);
