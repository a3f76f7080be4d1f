import { hasPatchedLookups, type Environment } from '../internals.js';
import type { Backend } from '../rendering/program.js';
import { tuneFilters } from '../runtime/filters.js';
import { optimizedRuntime } from '../runtime/runtime.js';
import { restoreStringPrototype } from '../runtime/string-prototype.js';
import { BuiltIns } from './built-ins.js';
import { generateOptimized } from './constructs.js';

// Importing Nunjucks slows `String.prototype`, even if nothing is ever rendered.
restoreStringPrototype();

/**
 * The fast compiler and runtime for one environment. They write the bytes that Nunjucks would, quirks included.
 * Nothing in the `nunjucks` module changes, so other environments stay as they are.
 */
export function optimizingBackend(environment: Environment): Backend {
  // Nunjucks fills these one key at a time, so V8 stores them as hash tables. Reads from a copy are faster.
  environment.filters = tuneFilters(environment.filters);
  environment.tests = { ...environment.tests };
  const builtIns = new BuiltIns(environment);
  return {
    runtime: optimizedRuntime(),
    isOutdated: () => hasPatchedLookups(environment) || !builtIns.areCurrent(),
    generate: (template) => generateOptimized(template, builtIns),
  };
}
