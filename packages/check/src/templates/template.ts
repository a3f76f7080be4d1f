import { sep } from 'node:path';
import type { Node } from '#nunjucks';
import type { Problem } from '../report/report.js';

/** A template's file, parsed. */
export interface Template {
  readonly file: string;
  readonly source: string;
  /** `undefined` if it cannot be read or parsed. */
  readonly tree: Node | undefined;
  /** All its blocks, at any depth. */
  readonly blocks: ReadonlyMap<string, Node>;
  /** The blocks that are in no other block. */
  readonly outermostBlocks: readonly Node[];
  /** It has a tag of one of the application's extensions. */
  readonly hasOwnTags: boolean;
}

/** Whether a template belongs to a package. Nothing is reported in those. */
export function isVendored(file: string): boolean {
  return file.includes(`${sep}node_modules${sep}`);
}

export type Span = Pick<Problem, 'file' | 'line' | 'column' | 'length'>;

/** Where a word is in a template: at its node, or else the first time after that on the same line. */
export function spanOf({ file, source }: Template, node: Pick<Node, 'lineno'>, word: string): Span {
  const { lineno = 0, colno = 0 } = node as { lineno?: number; colno?: number };
  const line = source.split('\n')[lineno] ?? '';
  const escaped = word.replace(/[^\w\s]/g, '\\$&');
  const at = word ? line.slice(colno).search(new RegExp(`(?<![\\w$])${escaped}(?![\\w$])`)) : -1;
  const start = at === -1 ? colno + Math.max(0, line.slice(colno).search(/\S/)) : colno + at;
  return { file, line: lineno + 1, column: start + 1, length: at === -1 ? undefined : word.length };
}

/** Whether the line above a problem has `{# check-ignore #}`, which may go on to give a reason. */
export function isIgnored({ source }: Template, line: number): boolean {
  return /#-?\s*check-ignore\b/.test(source.split('\n')[line - 2] ?? '');
}
