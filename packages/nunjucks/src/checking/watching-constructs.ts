/* The code for `debug`: that of the general path, which also tells the watching runtime what it reads and defines. */
import { child, descendants, lineOf, nameIfSymbol, nameOf, namesBoundBy, textOf } from '../analysis/tree.js';
import type { Node, NodeWith } from '../internals.js';
import { literal, type CodeWriter, type Constructs, type ParsedTemplate } from '../rendering/code-writer.js';
import {
  filterCall,
  GENERAL_CONSTRUCTS,
  lookupTarget,
  statementsOf,
  templateFunctions,
  type FilterNode,
} from '../rendering/general-constructs.js';
import { requiredReads } from './required-reads.js';
import type { BlockSite, ReadSite } from './watching-runtime.js';

/** The constructs for one template. */
export function watchingConstructs({ tree, file }: ParsedTemplate): Constructs<CodeWriter> {
  const required = requiredReads(tree);
  // A name that the template assigns anywhere is no typo, even where it has no value.
  const ownNames = new Set(['caller', ...descendants(tree).flatMap(namesBoundBy)]);
  const siteOf = (node: Node, name: string): string => {
    const site: ReadSite = { file, line: lineOf(node), name, owner: ownerOf(node), isOptional: !required.has(node) };
    return literal(site);
  };

  return {
    ...GENERAL_CONSTRUCTS,
    Root: (root: Node, writer) =>
      templateFunctions(root, writer, (owner) => {
        const statements = statementsOf(owner, writer);
        if (owner !== root) return statements;
        return `runtime.noteBlocks(context, ${literal(blocksOf(root, file))});
${statements}if (!parentTemplate) runtime.checkBlocks(context);\n`;
      }),
    Symbol(node: Node, writer) {
      const [name, value] = [nameOf(node), writer.stockCode(node)];
      return ownNames.has(name) ? value : `runtime.checkName(${siteOf(node, name)}, context, frame, ${value})`;
    },
    LookupVal(node: NodeWith<'target' | 'val'>, writer) {
      const key = textOf(node.val);
      // A computed key comes from data, so it cannot be the author's typo.
      if (key === undefined) return GENERAL_CONSTRUCTS.LookupVal(node, writer);
      return `runtime.checkedMember(${siteOf(node, key)}, context, ${lookupTarget(node, writer)}, ${literal(key)})`;
    },
    Filter: filter,
    FilterAsync: filter,
  };
}

function filter(node: FilterNode, writer: CodeWriter): string {
  return filterCall(node, writer, (name) => `runtime.filterNamed(env, ${literal(name)})`);
}

function blocksOf(root: Node, file: string): BlockSite[] {
  const outermost = new Set(descendants(root, (node) => !isBlock(node)));
  return descendants(root)
    .filter(isBlock)
    .map((block) => ({
      file,
      line: lineOf(block),
      name: nameIfSymbol(child(block, 'name')) ?? '',
      isNested: !outermost.has(block),
    }));
}

function isBlock(node: Node): boolean {
  return node.typename === 'Block';
}

/** What the template writes before a property, such as `event.venue.`; empty if that is no plain path. */
function ownerOf(node: Node): string {
  const target = child(node, 'target');
  if (!target) return '';
  const name = nameIfSymbol(target) ?? textOf(child(target, 'val'));
  return name === undefined ? '' : `${ownerOf(target)}${name}.`;
}
