import { isNode, type Node, type NodeWith } from '../internals.js';

/** `{% for name in arr %}body{% else %}else_{% endfor %}` */
export type ForNode = NodeWith<'arr' | 'name' | 'body'> & { readonly else_: Node | null };

/** A `macro` tag, or the body of a `call` tag. */
export type MacroNode = NodeWith<'name' | 'args' | 'body'>;

/** A `set` tag has either a value or a body. */
export type SetNode = Node & {
  readonly targets: readonly Node[];
  readonly value: Node | null;
  readonly body?: NodeWith<'body'>;
};

/** `{% from template import names %}` */
export type FromImportNode = NodeWith<'template' | 'names'> & { readonly withContext: boolean | null };

/** The parameters of a macro. */
export interface Signature {
  readonly positional: readonly Node[];
  /** Those with a default value. */
  readonly keywords: readonly { readonly key: Node; readonly value: Node }[];
}

/** The nodes directly inside `node`, also those that Nunjucks' own `findAll` misses, such as a `set` block's body. */
export function childrenOf(node: Node): readonly Node[] {
  if (node.children) return node.children;
  const children: Node[] = [];
  for (const field of node.typename === 'Set' ? ['targets', 'value', 'body'] : node.fields) {
    const value: unknown = Reflect.get(node, field);
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) children.push(...value.filter(isNode));
  }
  return children;
}

/** The node in one field of `node`, or `undefined` if the field holds no node. */
export function child(node: Node, field: string): Node | undefined {
  const value: unknown = Reflect.get(node, field);
  return isNode(value) ? value : undefined;
}

/** `node` and every node inside it. If `enters` gives `false` for a node, that node's children are skipped. */
export function descendants(node: Node, enters: (node: Node) => boolean = () => true): Node[] {
  const found: Node[] = [];
  const visit = (each: Node): void => {
    found.push(each);
    if (enters(each)) childrenOf(each).forEach(visit);
  };
  visit(node);
  return found;
}

/** Whether `node`, or a node at any depth inside it, passes the test. */
export function contains(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((each) => contains(each, test));
}

/** The node's line in its template, counted from 1. */
export function lineOf(node: Node): number {
  return (node.lineno ?? 0) + 1;
}

/** The name of a node that is known to be a symbol. */
export function nameOf(symbol: Node): string {
  return symbol.value as string;
}

/** The name of a symbol, or `undefined` for any other node. */
export function nameIfSymbol(node: Node | undefined): string | undefined {
  return node?.typename === 'Symbol' ? String(node.value) : undefined;
}

/** The text of a string literal, or `undefined` for any other node. */
export function textOf(node: Node | undefined): string | undefined {
  return node?.typename === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The text of a node that only prints literal template text, or `undefined` for any other node. */
export function plainTextOf({ typename, children = [] }: Node): string | undefined {
  if (typename !== 'Output' || children.some((part) => part.typename !== 'TemplateData')) return undefined;
  return children.map((part) => part.value as string).join('');
}

/** The variables of a loop: `item`, or `key` and `value`. */
export function loopVariablesOf({ name }: ForNode): readonly Node[] {
  return name.children ?? [name];
}

/** Splits a macro's parameters as Nunjucks does. */
export function signatureOf({ args }: MacroNode): Signature {
  const all = args.children ?? [];
  const last = all.at(-1);
  if (last?.typename !== 'KeywordArgs' && last?.typename !== 'Dict') return { positional: all, keywords: [] };
  return { positional: all.slice(0, -1), keywords: last.children as unknown as Signature['keywords'] };
}

/** Each name in `from … import`, with its alias. Without `as`, the alias is the name itself. */
export function importedNamesOf({ names }: FromImportNode): { name: Node; alias: Node }[] {
  return (names.children ?? []).map((each) => {
    const { key, value } = each as NodeWith<'key' | 'value'>;
    return each.typename === 'Pair' ? { name: key, alias: value } : { name: each, alias: each };
  });
}

/** The variables that a node assigns: the targets of `set`, `for` and imports, or a macro's name and parameters. */
export function namesBoundBy(node: Node): string[] {
  return symbolsBoundBy(node).flatMap((symbol) => nameIfSymbol(symbol) ?? []);
}

function symbolsBoundBy(node: Node): readonly Node[] {
  switch (node.typename) {
    case 'Set':
      return (node as SetNode).targets;
    case 'For':
    case 'AsyncEach':
    case 'AsyncAll':
      return loopVariablesOf(node as ForNode);
    case 'Import':
      return [(node as NodeWith<'target'>).target];
    case 'FromImport':
      return importedNamesOf(node as FromImportNode).map(({ alias }) => alias);
    case 'Macro':
    case 'Caller': {
      const { positional, keywords } = signatureOf(node as MacroNode);
      return [(node as MacroNode).name, ...positional, ...keywords.map(({ key }) => key)];
    }
    default:
      return [];
  }
}
