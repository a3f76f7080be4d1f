/* `{% if %}`, with `elif` and `else`. */
import type { Node, NodeWith } from '../internals.js';
import type { Generator } from './generator.js';
import { statements } from './statements.js';

export function ifTag(
  { cond, body, else_ }: NodeWith<'cond' | 'body'> & { else_: Node | null },
  gen: Generator,
): string {
  const branch = (content: Node): string => `{\n${gen.writer.body(() => statements(content, gen, 'tag'))}}`;
  return `if (${gen.writer.expression(cond)}) ${branch(body)}${else_ ? ` else ${branch(else_)}` : ''}\n`;
}
