import type { TemplateLocation } from '../base/view-resolution-error.js';
import { readTemplate } from '../files/read-template.js';

const LINES_AROUND = 5;
const MAX_COLUMNS = 240;

/** One line of a template, as the error page shows it. */
export interface SourceLine {
  readonly number: number;
  readonly text: string;
  readonly isAtFault: boolean;
  /** The index in `text` at which the fault begins, if it is known. */
  readonly faultIndex?: number;
}

/** The lines around a place in a template. There are none if the line is unknown or the file cannot be read. */
export function readExcerpt({ file, line, column }: TemplateLocation, around = LINES_AROUND): SourceLine[] {
  if (line === undefined) return [];
  const lines =
    readLeniently(file)
      ?.replace(/\r?\n$/, '')
      .split(/\r?\n/) ?? [];
  // A tag that is never closed is noticed just past the last line.
  const faulty = Math.min(line, lines.length);
  const first = Math.max(faulty - around, 1);
  return lines.slice(first - 1, faulty + around).map((text, index) => {
    const number = first + index;
    return { number, isAtFault: number === faulty, ...shorten(text, number === line ? column : undefined) };
  });
}

/** Of a minified line, keeps the part around the fault. */
function shorten(text: string, column: number | undefined): Pick<SourceLine, 'text' | 'faultIndex'> {
  const start = column !== undefined && column > MAX_COLUMNS ? column - MAX_COLUMNS / 2 : 0;
  const [before, after] = [start > 0 ? '…' : '', text.length > start + MAX_COLUMNS ? '…' : ''];
  return {
    text: before + text.slice(start, start + MAX_COLUMNS) + after,
    faultIndex: column === undefined ? undefined : column - 1 - start + before.length,
  };
}

function readLeniently(file: string): string | undefined {
  // The resolver's "encoding" is not known here. Latin-1 reads any bytes, and keeps the tags legible.
  for (const encoding of ['utf-8', 'latin1']) {
    try {
      return readTemplate(file, encoding);
    } catch {
      // The error page is still useful without the template's lines.
    }
  }
  return undefined;
}
