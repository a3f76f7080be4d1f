/* Which bodies can be moved out of the JavaScript function that Nunjucks would put them in. */
import type { Node } from '../internals.js';
import { contains, type ForNode } from './tree.js';

/** Nunjucks goes on in a callback after these tags, or keeps a JavaScript variable for them. */
const NEEDS_OWN_FUNCTION = new Set(
  'Include Import FromImport Block Extends Macro IfAsync AsyncEach AsyncAll FilterAsync CallExtensionAsync'.split(' '),
);

/** Whether a macro can be defined once, outside the template's top level. These two tags ask it for its layout. */
export function canStandAlone(macro: Node): boolean {
  return !contains(macro, ({ typename }) => typename === 'Block' || typename === 'Extends');
}

/** Whether the body of a `set` block can run in line, without a function around it. */
export function canRunInLine(body: Node): boolean {
  return !contains(body, (node) => NEEDS_OWN_FUNCTION.has(node.typename) || remembersEarlierRun(node));
}

/** Such a loop can see a JavaScript variable as an earlier run of it in the same function has left it. */
export function remembersEarlierRun(node: Node): boolean {
  if (node.typename !== 'For') return false;
  const { else_, name } = node as ForNode;
  return else_ !== null || (name.children?.length ?? 0) > 2;
}
