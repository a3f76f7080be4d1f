import { Injectable } from '@nestjs/common';

@Injectable()
export class CsvWriter {
  /** The byte-order mark tells Excel that the file is UTF-8. */
  write(rows: readonly (readonly string[])[]): string {
    return `\ufeff${rows.map((row) => `${row.map(toCell).join(',')}\r\n`).join('')}`;
  }
}

/** A spreadsheet runs a cell that starts with one of these signs as a formula, unless an apostrophe comes first. */
function toCell(text: string): string {
  const inert = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return `"${inert.replaceAll('"', '""')}"`;
}
