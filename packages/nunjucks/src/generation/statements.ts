/* A run of statements: the content of a template, a block, a macro, a branch or a loop. */
import { canInlineCallback } from '../analysis/inlining.js';
import { fixedImportOf } from '../analysis/library.js';
import { plainTextOf } from '../analysis/tree.js';
import type { Node } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import { misplacedFilter } from '../rendering/general-constructs.js';
import type { Generator } from './generator.js';

/** What holds the statements. `template` is the top level or a block, and `tag` is a plain `if` or `for`. */
type Container = 'template' | 'macro' | 'tag';

/**
 * The code of the statements in `list`. Text on both sides of a tag that prints nothing is added to the output in one
 * piece, since indented templates have text between any two tags.
 */
export function statements(list: Node, gen: Generator, container: Container): string {
  const { writer } = gen;
  // An `elif` is a single node.
  const nodes = list.children && list.typename !== 'Output' ? list.children : [list];
  const refusal = misplacedFilter(list, writer);
  if (refusal) return refusal;

  let code = '';
  let text = '';
  const flush = (): void => {
    if (text) code += `${writer.buffer} += ${literal(text)};\n`;
    text = '';
  };
  nodes.forEach((node, index) => {
    const plainText = plainTextOf(node);
    if (plainText !== undefined) return void (text += plainText);
    if (runsInline(nodes, index, gen, container)) gen.inlineTags.add(node);
    if (!PRINT_NOTHING.has(node.typename)) flush();
    code += writer.code(node);
  });
  flush();
  return code;
}

const PRINT_NOTHING = new Set(['Set', 'Macro', 'Import', 'FromImport']);

/**
 * Whether an include or import can do without its callback. A callback costs a closure, and moves every variable that
 * it uses to the heap. Only at the top level and in a block can Nunjucks wait, so only there is a callback needed.
 */
function runsInline(nodes: readonly Node[], index: number, gen: Generator, container: Container): boolean {
  const node = nodes[index] as Node;
  const isImport = fixedImportOf(node) !== undefined;
  if (container === 'template') return isImport && !gen.writer.mayMeetAsync;
  if (!isImport && node.typename !== 'Include') return false;
  return container === 'macro' || canInlineCallback(nodes.slice(index + 1));
}
