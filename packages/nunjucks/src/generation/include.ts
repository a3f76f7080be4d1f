/* `{% include template %}`. */
import type { NodeWith } from '../internals.js';
import { GENERAL_CONSTRUCTS } from '../rendering/general-constructs.js';
import type { Generator } from './generator.js';

export function includeTag(node: NodeWith<'template'>, { writer, inlineTags }: Generator): string {
  if (!inlineTags.has(node)) return GENERAL_CONSTRUCTS.Include(node, writer);
  return `${writer.buffer} += ${writer.linkTo(node)}.includeNow(context, frame);\n`;
}
