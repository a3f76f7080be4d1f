import { stockRuntime, type Callable, type Frame } from '../internals.js';
import type { Context } from '../rendering/context.js';
import { guardedRuntime, suppressValue } from '../rendering/guarded-runtime.js';
import { escapeHtml, isPlainSafeString } from './escape.js';
import { ArrayFrame } from './frame.js';
import { makeMacro } from './macro.js';

/** Nunjucks' runtime with short cuts for the common values. Whatever is odd goes to the original. */
export const tunedRuntime = {
  ...guardedRuntime(),
  Frame: ArrayFrame,
  makeMacro,
  isArray: Array.isArray,
  keys: Object.keys,

  suppressValue(value: unknown, autoescape: boolean): unknown {
    if (typeof value === 'string') return autoescape ? escapeHtml(value) : value;
    if (typeof value === 'number') return `${value}`;
    return isPlainSafeString(value) ? value.val : suppressValue(value, autoescape);
  },

  contextOrFrameLookup(context: Context, frame: Frame, name: string): unknown {
    const value = frame.lookup(name);
    return value !== undefined ? value : context.lookup(name);
  },

  inOperator(key: unknown, container: unknown): boolean {
    if (Array.isArray(container)) return container.indexOf(key) !== -1;
    return stockRuntime.inOperator(key, container);
  },

  /** What to call for `callee`. The error for a non-function comes after the arguments are evaluated. */
  callable(callee: unknown, name: string): Callable {
    return typeof callee === 'function' ? (callee as Callable) : () => stockRuntime.callWrap(callee, name, null, []);
  },
};
