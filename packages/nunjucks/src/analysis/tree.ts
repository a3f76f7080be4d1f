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

/** Whether `node`, or a node at any depth inside it, passes the test. */
export function contains(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

/** The text of a symbol. */
export function nameOf(node: Node): string {
  return node.value as string;
}

/** The text of a string literal, or `undefined` for any other node. */
export function textOf(node: Node): string | undefined {
  return node.typename === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The one name of a loop, or its several. */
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

/** Each name that `from … import` takes, with the name that it gets. */
export function importedNamesOf({ names }: FromImportNode): { name: Node; alias: Node }[] {
  return (names.children ?? []).map((each) => {
    const { key, value } = each as NodeWith<'key' | 'value'>;
    return each.typename === 'Pair' ? { name: key, alias: value } : { name: each, alias: each };
  });
}
