import { childrenOf } from '../analysis/tree.js';
import { isNode, type Node } from '../internals.js';

/** The node in a field of `node`. */
export function child(node: Node, field: string): Node | undefined {
  const value: unknown = Reflect.get(node, field);
  return isNode(value) ? value : undefined;
}

/** `node` and all below it, except what is inside a node that `enters` refuses. */
export function descendants(node: Node, enters: (node: Node) => boolean = () => true): Node[] {
  const found: Node[] = [];
  const visit = (each: Node): void => {
    found.push(each);
    if (enters(each)) childrenOf(each).forEach(visit);
  };
  visit(node);
  return found;
}

/** The text of a string literal. */
export function stringOf(node: Node | undefined): string | undefined {
  return node?.typename === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The name that a symbol stands for. */
export function nameOf(node: Node | undefined): string | undefined {
  return node?.typename === 'Symbol' ? String(node.value) : undefined;
}

/** From 1. */
export function lineOf(node: Node): number {
  return (node.lineno ?? 0) + 1;
}

/** The variables that a node gives a value: by set, for, import, or as a macro and its parameters. */
export function namesBoundBy(node: Node): string[] {
  return bindingsOf(node).flatMap((symbol) => nameOf(symbol) ?? []);
}

function bindingsOf(node: Node): readonly (Node | undefined)[] {
  const listed = (field: string): readonly Node[] => child(node, field)?.children ?? [];
  switch (node.typename) {
    case 'Set':
      return (node as Node & { targets: Node[] }).targets;
    case 'For':
    case 'AsyncEach':
    case 'AsyncAll':
      return [child(node, 'name'), ...listed('name')];
    case 'Import':
      return [child(node, 'target')];
    case 'FromImport':
      return listed('names').map((name) => child(name, 'value') ?? name);
    case 'Macro':
    case 'Caller':
      return [
        child(node, 'name'),
        ...listed('args').flatMap((parameter) => parameter.children?.map((pair) => child(pair, 'key')) ?? parameter),
      ];
    default:
      return [];
  }
}
