import { child, descendants, nameIfSymbol, namesBoundBy } from '../analysis/tree.js';
import type { Node } from '../internals.js';

/** A layout or a custom tag can export more than the tree shows. */
const OPAQUE = new Set(['Extends', 'CallExtension', 'CallExtensionAsync']);

/** Every name that importing this template might give, or `undefined` if only running it would tell. */
export function exportedNames(tree: Node): string[] | undefined {
  const outsideMacros = descendants(tree, ({ typename }) => typename !== 'Macro');
  if (outsideMacros.some(({ typename }) => OPAQUE.has(typename))) return undefined;
  const variables = outsideMacros.filter(({ typename }) => typename === 'Set').flatMap(namesBoundBy);
  const macros = descendants(tree).flatMap(
    (node) => (node.typename === 'Macro' && nameIfSymbol(child(node, 'name'))) || [],
  );
  return [...macros, ...variables].filter((name) => !name.startsWith('_'));
}
