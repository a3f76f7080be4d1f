import type TS from 'typescript';
import type { Code } from './code.js';
import { originsOf, type Origin } from './origins.js';

/** What could be read of an object or an array. */
export interface Found<Item> {
  readonly found: Item[];
  /** `false` if a part of it is only known at run time. */
  readonly isComplete: boolean;
}

const MAX_DEPTH = 8;

/** The members of the object literals that an expression may be, spreads included. */
export function membersOf(code: Code, start: Origin, depth = 0): Found<Origin & { readonly key: string }> {
  const { ts } = code;
  const found: (Origin & { key: string })[] = [];
  let isComplete = true;
  for (const { node, callers } of originsOf(code, start.node, start.callers)) {
    if (!ts.isObjectLiteralExpression(node) || depth > MAX_DEPTH) {
      isComplete &&= node.getText() === 'undefined';
      continue;
    }
    for (const member of node.properties) {
      if (ts.isSpreadAssignment(member)) {
        const spread = membersOf(code, { node: member.expression, callers }, depth + 1);
        found.push(...spread.found);
        isComplete &&= spread.isComplete;
      } else if ('text' in member.name) found.push({ key: member.name.text, node: member, callers });
      else isComplete = false;
    }
  }
  return { found, isComplete };
}

/** The items of the array literals that an expression may be. Any other value counts as a list of itself. */
export function elementsOf(code: Code, start: Origin, depth = 0): Origin[] {
  const { ts } = code;
  return originsOf(code, start.node, start.callers).flatMap(({ node, callers }) => {
    if (!ts.isArrayLiteralExpression(node) || depth > MAX_DEPTH) return { node, callers };
    const inside = (each: TS.Node): Origin[] =>
      elementsOf(code, { node: ts.isSpreadElement(each) ? each.expression : each, callers }, depth + 1);
    return [...node.elements, ...pushedTo(code, node)].flatMap(inside);
  });
}

function pushedTo(code: Code, array: TS.Node): TS.Expression[] {
  return code.referencesTo(code.wrapped(array).parent).flatMap(({ parent }) => {
    const call = parent.parent;
    return code.ts.isCallExpression(call) && /^(?:push|unshift)$/.test(code.nameOf(parent)) ? call.arguments : [];
  });
}
