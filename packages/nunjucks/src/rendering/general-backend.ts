import { generateWith } from './code-writer.js';
import { GENERAL_CONSTRUCTS } from './general-constructs.js';
import { guardedRuntime } from './guarded-runtime.js';
import type { Backend } from './program.js';

/** The general path: Nunjucks' own code generator and runtime, which look every name up while the page renders. */
export function generalBackend(): Backend {
  return {
    runtime: guardedRuntime(),
    generate: (template) => generateWith(GENERAL_CONSTRUCTS, template),
  };
}
