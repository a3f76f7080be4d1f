import type { BuiltInNames } from '../analysis/statelessness.js';
import { stockTests, type Callable, type Environment } from '../internals.js';
import { isBuiltInFilter } from '../runtime/filters.js';

/**
 * The built-in filters and tests that compiled code has bound, and so no longer looks up. The application's own
 * filters and tests are looked up at each use, since the application may replace them.
 */
export class BuiltIns implements BuiltInNames {
  readonly #env: Environment;
  readonly #filters = new Map<string, Callable | undefined>();
  readonly #tests = new Map<string, Callable | undefined>();

  constructor(env: Environment) {
    this.#env = env;
  }

  /** Whether the filter is built in, in which case it counts as bound from now on. */
  bindFilterIfBuiltIn(name: string): boolean {
    const filter = this.#env.filters[name];
    return isBuiltInFilter(name, filter) && this.#bind(this.#filters, name, filter);
  }

  /** Whether the test is built in, in which case it counts as bound from now on. */
  bindTestIfBuiltIn(name: string): boolean {
    const test = this.#env.tests[name];
    return Object.hasOwn(stockTests, name) && test === stockTests[name] && this.#bind(this.#tests, name, test);
  }

  /** Whether every bound filter and test is still the one in the environment. */
  areCurrent(): boolean {
    const { filters, tests } = this.#env;
    for (const [name, filter] of this.#filters) if (filters[name] !== filter) return false;
    for (const [name, test] of this.#tests) if (tests[name] !== test) return false;
    return true;
  }

  #bind(bound: Map<string, Callable | undefined>, name: string, value: Callable | undefined): true {
    bound.set(name, value);
    return true;
  }
}
