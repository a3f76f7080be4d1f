/* `+`, `~` and `in`. As in Nunjucks, no brackets surround a sum, so JavaScript's precedence applies. */
import type { Node, NodeWith } from '../internals.js';
import type { Generator } from './generator.js';

type Binary = NodeWith<'left' | 'right'>;

/** These nodes compile to a single JavaScript operand, and can give a safe string. */
const MAY_BE_SAFE = new Set(['Symbol', 'LookupVal', 'Filter', 'FunCall', 'Group']);

export function add({ left, right }: Binary, gen: Generator): string {
  return `${operand(left, gen)} + ${operand(right, gen)}`;
}

export function concat({ left, right }: Binary, gen: Generator): string {
  return `${operand(left, gen)} + "" + ${operand(right, gen)}`;
}

export function isIn({ left, right }: Binary, { writer }: Generator): string {
  return `$isIn(${writer.code(left)}, ${writer.code(right)})`;
}

function operand(node: Node, { writer }: Generator): string {
  return MAY_BE_SAFE.has(node.typename) ? `$operand(${writer.code(node)})` : writer.code(node);
}
