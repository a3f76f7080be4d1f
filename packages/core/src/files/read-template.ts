import { isUtf8 as isValidUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import iconv from 'iconv-lite';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { isUtf8 } from '../base/charset.js';
import { unreadable } from './find-file.js';

/** The size of the largest file that is compiled as a template. */
export const MAX_TEMPLATE_BYTES = 10 * 1024 * 1024;

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** A template's text. A byte-order mark decides the encoding and is dropped; without one, `encoding` does. */
export function readTemplate(file: string, encoding: string): string {
  checkTemplateSize(file);
  const bytes = reading(file, () => readFileSync(file));
  const start = bytes.toString('hex', 0, 4);
  const charset = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? encoding;
  // iconv loads its tables at its first use, which would double the time of a small page's first request.
  const text = isUtf8(charset) ? bytes.toString().replace(/^\ufeff/, '') : iconv.decode(bytes, charset);
  if (isValidText(bytes, text, charset)) return text;
  throw new ViewResolutionError(
    'TEMPLATE_ENCODING',
    `${file} is not valid ${charset.toUpperCase()}. Save it as UTF-8, or set the "encoding" option to what it is ` +
      'saved in, such as "windows-1252" or "utf-16le".',
    { file },
  );
}

/** Throws unless the file is UTF-8. It is for engines that read their own files and assume UTF-8. */
export function checkUtf8(file: string): void {
  if (!isUtf8Text(reading(file, () => readFileSync(file)))) throw notUtf8(file);
}

/** Whether the bytes are text in UTF-8, with or without a byte-order mark. */
export function isUtf8Text(bytes: Buffer): boolean {
  return isValidText(bytes, bytes.toString(), 'utf-8');
}

/** The error for a file that its engine would garble. */
export function notUtf8(file: string): ViewResolutionError {
  const message = `${file} is not valid UTF-8. Save it as UTF-8: only Nunjucks has an "encoding" option.`;
  return new ViewResolutionError('TEMPLATE_ENCODING', message, { file });
}

/** Throws for a file that is too large to be compiled as a template. */
export function checkTemplateSize(file: string): void {
  const { size } = reading(file, () => statSync(file));
  if (size > MAX_TEMPLATE_BYTES) {
    const message = `${file} has ${size} bytes, and a template may have 10 MiB. Serve it as a static file, or split it.`;
    throw new ViewResolutionError('TEMPLATE_TOO_LARGE', message, { file });
  }
}

/** Whether `bytes` really are text in `charset`, given that they decode to `text`. */
function isValidText(bytes: Buffer, text: string, charset: string): boolean {
  // UTF-16 without a mark passes for UTF-8, but with a NUL beside every ASCII character.
  if (isUtf8(charset)) return isValidUtf8(bytes) && !/^[^\0]?\0[^\0]\0|[<{\n]\0/.test(text);
  if (/^utf-?16/i.test(charset)) return bytes.length % 2 === 0 && !/\p{Surrogate}/u.test(text);
  return !text.includes('\ufffd');
}

function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw unreadable(file, error);
  }
}
