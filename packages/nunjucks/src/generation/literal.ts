/* `{ key: value }` and `[value]`. */
import type { Node } from '../internals.js';
import type { Generator } from './generator.js';

/**
 * Until it has optimized a function, V8 copies a constant literal that contains another in slow C++ code. The comma
 * operator hides that the inner literal is constant, and each level is then copied on the fast path.
 */
export function objectOrArray(node: Node, { writer }: Generator): string {
  return `(0, ${writer.stockCode(node)})`;
}
