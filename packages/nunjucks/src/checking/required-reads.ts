import { child, descendants, nameIfSymbol } from '../analysis/tree.js';
import type { Node } from '../internals.js';

const FALLBACK_FILTERS = new Set(['default', 'd']);

/**
 * The expressions whose value a template counts on, because it prints, calls or loops over them. Any other is tested,
 * given a fallback or passed on, and may well be missing.
 */
export function requiredReads(tree: Node): Set<Node> {
  const required = new Set(descendants(tree).flatMap(usedBy));
  // A set's iterator also visits what is added meanwhile.
  for (const node of required) for (const part of partsOf(node)) required.add(part);
  return required;
}

function usedBy(node: Node): readonly Node[] {
  if (node.typename === 'Output') return node.children ?? [];
  return fields(node, node.typename === 'FunCall' ? 'name' : 'arr');
}

/** The parts of an expression that must be defined for the whole to have a sensible value. */
function partsOf(node: Node): readonly Node[] {
  switch (node.typename) {
    case 'LookupVal':
      return fields(node, 'target');
    case 'Group':
      return node.children ?? [];
    case 'Filter':
      if (FALLBACK_FILTERS.has(nameIfSymbol(child(node, 'name')) ?? '')) return [];
      return child(node, 'args')?.children?.slice(0, 1) ?? [];
    case 'InlineIf':
      return fields(node, 'body', 'else_');
    case 'Concat':
    case 'Add':
    case 'Sub':
    case 'Mul':
    case 'Div':
      return fields(node, 'left', 'right');
    default:
      return [];
  }
}

function fields(node: Node, ...names: string[]): Node[] {
  return names.flatMap((name) => child(node, name) ?? []);
}
