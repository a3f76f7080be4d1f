/* Which code can leave the JavaScript function that Nunjucks would put it in, with no change in behaviour. */
import type { Node } from '../internals.js';
import { contains, type ForNode } from './tree.js';

/** After these tags Nunjucks continues in a callback, or it keeps their result in a JavaScript variable. */
const NEEDS_OWN_FUNCTION = new Set(
  'Include Import FromImport Block Extends Macro IfAsync AsyncEach AsyncAll FilterAsync CallExtensionAsync'.split(' '),
);

/**
 * Whether a macro can be defined outside the function of the top level. `block` and `extends` read its
 * `parentTemplate`.
 */
export function canStandAlone(macro: Node): boolean {
  return !contains(macro, ({ typename }) => typename === 'Block' || typename === 'Extends');
}

/** Whether the body of a `set` block can run inline, without a function around it. */
export function canInlineSetBlock(body: Node): boolean {
  return !contains(body, (node) => NEEDS_OWN_FUNCTION.has(node.typename) || remembersEarlierRun(node));
}

/**
 * Whether the statements after an include or import can run inline, where Nunjucks puts them in a callback. They cannot
 * if they declare a `var` that later code could see: a macro's, or a loop's that is read after the loop has ended.
 */
export function canInlineCallback(statements: readonly Node[]): boolean {
  const isClosure = ({ typename }: Node): boolean => typename === 'Caller' || typename === 'CallExtension';
  const leaksVariable = (node: Node): boolean =>
    node.typename === 'Macro' || remembersEarlierRun(node) || (node.typename === 'For' && contains(node, isClosure));
  return !statements.some((statement) => contains(statement, leaksVariable));
}

/**
 * Whether a node is a loop that can see a `var` left by its own earlier run in the same function: the length, which
 * `else` tests, or a third loop variable, which a loop over an object never assigns.
 */
export function remembersEarlierRun(node: Node): boolean {
  if (node.typename !== 'For') return false;
  const { else_, name } = node as ForNode;
  return else_ !== null || (name.children?.length ?? 0) > 2;
}
