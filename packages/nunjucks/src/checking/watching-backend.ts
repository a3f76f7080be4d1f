import { generateWith } from '../rendering/code-writer.js';
import type { Backend } from '../rendering/program.js';
import { watchingConstructs } from './watching-constructs.js';
import { watchingRuntime } from './watching-runtime.js';

/** The general path as `debug` takes it, with warnings of misspelled variables, properties and blocks. */
export function watchingBackend(): Backend {
  return {
    runtime: watchingRuntime(),
    generate: (template) => generateWith(watchingConstructs(template), template),
  };
}
