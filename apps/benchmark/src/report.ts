import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';

/** How long to measure. */
export interface Effort {
  readonly rounds: number;
  /** Of one round under load. */
  readonly seconds: number;
}

/** Pieces of Markdown, by the name of their place in the documentation. */
export type Tables = Record<string, string>;

/** A Markdown table. The first `labels` columns are text, and the others figures. */
export function table(head: readonly string[], rows: readonly (readonly string[])[], labels = 1): string {
  const rule = head.map((_, column) => (column < labels ? '---' : '--:'));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor((values.length - 1) * share)] ?? NaN;
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

/** Puts each table between `<!-- bench:name -->` and `<!-- /bench -->` in a page that has such a place. */
export async function writeTables(file: string, tables: Tables): Promise<void> {
  const text = readFileSync(file, 'utf8').replace(/<!-- bench:(\S+) -->[^]*?<!-- \/bench -->/g, (old, name: string) =>
    tables[name] ? `<!-- bench:${name} -->\n\n${tables[name]}\n\n<!-- /bench -->` : old,
  );
  writeFileSync(file, await format(text, { ...(await resolveConfig(file)), filepath: file }));
}
