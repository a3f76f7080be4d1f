import type { Node, NodeWith } from '../internals.js';
import { isStateless, type BuiltInNames } from './statelessness.js';
import { importedNamesOf, nameOf, plainTextOf, textOf, type FromImportNode, type MacroNode } from './tree.js';

/** A template whose top level only defines macros, and imports templates by a literal name and without context. */
export interface Library {
  /** The templates that it imports. */
  readonly imports: readonly string[];
  /** The names of its macros and imports. No name is defined twice. */
  readonly names: readonly string[];
  /** Whether none of its macros can change the library's context. */
  readonly isStateless: boolean;
}

/** Gives `undefined` for a template that is not a library. */
export function libraryOf(root: Node, builtIns: BuiltInNames): Library | undefined {
  const imports: string[] = [];
  const names: string[] = [];
  for (const node of root.children ?? []) {
    const imported = fixedImportOf(node);
    if (imported !== undefined) imports.push(imported);
    else if (node.typename !== 'Macro' && plainTextOf(node) === undefined) return undefined;
    names.push(...namesDefinedBy(node));
  }
  if (new Set(names).size < names.length) return undefined;
  const nodes = root.children ?? [];
  const macros = new Set(nodes.filter(({ typename }) => typename !== 'Import').flatMap(namesDefinedBy));
  const stateless = nodes.every(
    (node) => node.typename !== 'Macro' || isStateless(node as MacroNode, macros, builtIns),
  );
  return { imports, names, isStateless: stateless };
}

/** The template that a tag imports by a literal name and without context, or `undefined` for any other node. */
export function fixedImportOf(node: Node): string | undefined {
  if (node.typename !== 'Import' && node.typename !== 'FromImport') return undefined;
  const { template, withContext } = node as FromImportNode;
  return withContext ? undefined : textOf(template);
}

/** The names that a `macro`, `import` or `from` tag defines. */
export function namesDefinedBy(node: Node): string[] {
  if (node.typename === 'Macro') return [nameOf((node as MacroNode).name)];
  if (node.typename === 'Import') return [nameOf((node as NodeWith<'target'>).target)];
  return node.typename === 'FromImport'
    ? importedNamesOf(node as FromImportNode).map(({ alias }) => nameOf(alias))
    : [];
}
