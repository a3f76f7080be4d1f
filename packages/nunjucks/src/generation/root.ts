/* The top level of a template, and its blocks. */
import { libraryOf } from '../analysis/library.js';
import { nameOf, type MacroNode } from '../analysis/tree.js';
import type { Node, NodeWith } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import { templateFunctions } from '../rendering/general-constructs.js';
import type { Generator } from './generator.js';
import { statements } from './statements.js';
import { enterScope } from './variables.js';

export function root(node: Node, gen: Generator): string {
  const functions = templateFunctions(node, gen.writer, (owner) => {
    const body = owner === node ? node : (owner as NodeWith<'body'>).body;
    return gen.inside(owner, () => enterScope(gen) + statements(body, gen, 'template'));
  });
  return describeLibrary(node, gen) + functions;
}

/** A template that only defines macros tells its `Program` so. Imports then bind the macros without running it. */
function describeLibrary(node: Node, gen: Generator): string {
  const library = libraryOf(node, gen.builtIns);
  if (!library) return '';
  const macros = (node.children ?? []).flatMap((macro) => {
    const constant = gen.standAloneMacros.get(macro);
    return constant ? `[${literal(nameOf((macro as MacroNode).name))}, ${constant}]` : [];
  });
  return `$self.library = new $Library($self, ${literal(library)}, new Map([${macros.join(', ')}]));\n`;
}
