import type { Environment } from '../internals.js';
import type { Backend } from '../rendering/program.js';
import { tuneFilters } from './filters.js';
import { tunedRuntime } from './runtime.js';
import { restoreStringPrototype } from './string-prototype.js';
import { TunedCompiler } from './tuned-compiler.js';

// Loading Nunjucks does the harm, whether or not anything is rendered.
restoreStringPrototype();

/**
 * The fast compiler and runtime for one environment. They write the bytes that Nunjucks would, quirks included.
 * Nothing in the `nunjucks` module changes, so other environments stay as they are.
 */
export function optimizingBackend(env: Environment): Backend {
  // Filled one key at a time, these are hash tables to V8. A copy has a fixed shape that generated code can rely on.
  env.filters = tuneFilters(env.filters);
  env.tests = { ...env.tests };
  return { runtime: tunedRuntime, compilerFor: (_tree, ...args) => new TunedCompiler(...args) };
}
