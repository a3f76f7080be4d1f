import { GuardedCompiler } from './guarded-compiler.js';
import { guardedRuntime } from './guarded-runtime.js';
import type { Backend } from './program.js';

/** The general path: Nunjucks' own code generator and runtime, which look every name up while the page renders. */
export function generalBackend(): Backend {
  return {
    runtime: guardedRuntime(),
    compilerFor: (_tree, file, env, execution) => new GuardedCompiler(file, env, execution),
  };
}
