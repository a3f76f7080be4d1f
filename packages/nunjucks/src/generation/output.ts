/* `{{ value }}`, and plain text. */
import { textOf } from '../analysis/tree.js';
import type { Node, NodeWith } from '../internals.js';
import { literal } from '../rendering/code-writer.js';
import type { FilterNode } from '../rendering/general-constructs.js';
import { escapeHtml } from '../runtime/escape.js';
import type { Generator } from './generator.js';

export function output(node: Node, { writer, builtIns }: Generator): string {
  if (writer.template.env.opts.throwOnUndefined) return writer.stockCode(node);
  const printed = (part: Node): string => {
    if (part.typename === 'TemplateData') return literal(part.value);
    const safeValue = operandOfSafe(part);
    if (safeValue && builtIns.bindFilterIfBuiltIn('safe')) return `$printSafe(${writer.code(safeValue)}, env)`;
    return needsNoEscaping(part) ? writer.code(part) : `$print(${writer.code(part)}, env)`;
  };
  return (node.children ?? []).map((part) => `${writer.buffer} += ${printed(part)};\n`).join('');
}

/** The `value` in `value | safe`, or `undefined` for any other node. */
function operandOfSafe(node: Node): Node | undefined {
  const { name, args } = node as FilterNode;
  return node.typename === 'Filter' && name.value === 'safe' && args.children?.length === 1
    ? args.children[0]
    : undefined;
}

/** Whether an expression can only give a string literal with nothing to escape, as `"on" if active` does. */
function needsNoEscaping(node: Node): boolean {
  const { body, else_ } = node as NodeWith<'body'> & { else_: Node | null };
  if (node.typename === 'InlineIf') return needsNoEscaping(body) && (else_ === null || needsNoEscaping(else_));
  const text = textOf(node);
  return text !== undefined && escapeHtml(text) === text;
}
