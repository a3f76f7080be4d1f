import { stockFilters, stockRuntime, type Callable, type Environment, type Frame, type Runtime } from '../internals.js';
import { UNSET } from '../rendering/context.js';
import {
  fromIterator as guardedFromIterator,
  guardedRuntime,
  member,
  methodOrPromise,
  suppressValue,
  updateLoop,
} from '../rendering/guarded-runtime.js';
import { unawaited } from '../rendering/unawaited.js';
import { escapeHtml, isPlainSafeString } from './escape.js';
import { SlotFrame } from './frame.js';
import { LinkedImport, pickExports } from './linked-import.js';
import { LinkedLibrary } from './linked-library.js';
import { ABSENT, endsWithKeywords, KeywordBinder } from './macro-arguments.js';

/** The helpers of optimized code, which sees each under its name with a `$` in front, such as `$print`. */
export const helpers = {
  Frame: SlotFrame,
  Import: LinkedImport,
  Library: LinkedLibrary,
  SafeString: stockRuntime.SafeString,
  ABSENT,
  UNSET,
  NONE: {},
  endsWithKeywords,
  pickExports,
  print,
  member,
  methodOrPromise,
  unawaited,
  updateLoop,
  fromIterator,
  isIn: inOperator,

  /** The text of `{{ value | safe }}`, without making a safe string first. */
  printSafe(value: unknown, env: Environment): unknown {
    return typeof value === 'string' ? value : print(stockFilters.safe?.(value), env);
  },

  /**
   * The items of `for key, value in items`: the array of pairs itself, or the keys of an object, inherited ones too.
   */
  keysOrPairs(items: object): unknown[] {
    if (Array.isArray(items)) return items;
    const keys: string[] = [];
    for (const key in items) keys.push(key);
    return keys;
  },

  /** Writes to the nearest frame that has the name, and tells whether there was one. */
  assign(outer: Frame | undefined, name: string, value: unknown): boolean {
    const owner = outer?.resolve(name);
    owner?.set(name, value);
    return owner !== undefined;
  },

  /**
   * `callee`, or a function that throws if it is not callable. Nunjucks too evaluates the arguments before it throws.
   */
  callable(callee: unknown, name: string): Callable {
    return typeof callee === 'function' ? (callee as Callable) : () => stockRuntime.callWrap(callee, name, null, []);
  },

  /**
   * Unwraps a safe string for `+` or `~`, which would otherwise make a slow call of `valueOf`. An empty one stays
   * wrapped, and so truthy, since Nunjucks compiles `not a + b` to `!a + b`.
   */
  operand(value: unknown): unknown {
    return (isPlainSafeString(value) && value.val) || value;
  },
};

/** Nunjucks' runtime with fast paths for common values. Other values go to Nunjucks' own functions. */
export function optimizedRuntime(): Runtime & { helpers: typeof helpers; binder: KeywordBinder } {
  return {
    ...guardedRuntime(),
    Frame: SlotFrame,
    suppressValue: (value, autoescape) => print(value, { opts: { autoescape } }),
    inOperator,
    fromIterator,
    helpers,
    binder: new KeywordBinder(),
  };
}

/** The text of `{{ value }}`. The option is read here, which keeps it out of the generated code. */
function print(value: unknown, env: Pick<Environment, 'opts'>): unknown {
  if (typeof value === 'string') return env.opts.autoescape ? escapeHtml(value) : value;
  if (typeof value === 'number') return `${value}`;
  if (value === undefined) return '';
  return isPlainSafeString(value) ? value.val : suppressValue(value, Boolean(env.opts.autoescape));
}

function inOperator(key: unknown, container: unknown): boolean {
  if (Array.isArray(container)) return container.indexOf(key) !== -1;
  if (typeof container === 'string') return container.indexOf(key as string) !== -1;
  return stockRuntime.inOperator(key, container);
}

/** Nunjucks detects arrays with the slow `Object.prototype.toString`, and so copies an array with a `toStringTag`. */
function fromIterator(items: unknown): unknown {
  return Array.isArray(items) && !(Symbol.toStringTag in items) ? items : guardedFromIterator(items);
}
