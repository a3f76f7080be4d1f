import type { Backend } from '../rendering/program.js';
import { WatchingCompiler } from './watching-compiler.js';
import { watchingRuntime } from './watching-runtime.js';

/** The general path as `debug` takes it, with warnings of misspelled variables, properties and blocks. */
export function watchingBackend(): Backend {
  return {
    runtime: watchingRuntime(),
    compilerFor: (_tree, file, env, execution) => new WatchingCompiler(file, env, execution),
  };
}
