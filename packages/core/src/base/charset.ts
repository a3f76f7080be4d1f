import contentTypes from 'content-type';
import iconv from 'iconv-lite';
import { quote } from './describe.js';
import { ViewResolutionError } from './view-resolution-error.js';
import { is } from './rules.js';

export const HTML = 'text/html; charset=utf-8';

export const CONTENT_TYPE_RULE = is.rule('a media type with a known charset, such as "text/csv"', (value) => {
  try {
    return iconv.encodingExists(contentTypes.parse(value as string).parameters.charset ?? 'utf-8');
  } catch {
    return false;
  }
});

export function charsetOf(contentType: string): string | undefined {
  return contentType === HTML ? 'utf-8' : /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType)?.[1];
}

/** The content type, with `charset=utf-8` added if it names no charset. */
export function withCharset(contentType: string): string {
  return charsetOf(contentType) ? contentType : `${contentType}; charset=utf-8`;
}

export function isUtf8(charset: string): boolean {
  return charset === 'utf-8' || /^utf-?8$/i.test(charset);
}

/** The bytes of `text`. A character that the charset lacks is an error, where iconv alone would write `?`. */
export function encodeText(text: string, charset: string): Buffer {
  if (!iconv.encodingExists(charset)) {
    throw new ViewResolutionError('UNENCODABLE_TEXT', `Unknown charset ${quote(charset)}. Use UTF-8.`);
  }
  if (canEncode(text, charset)) return iconv.encode(text, charset);
  const lacking = [...new Set(text)].find((character) => !canEncode(character, charset)) ?? text;
  const remedy = isUtf8(charset) ? 'It is half of a surrogate pair.' : 'Use UTF-8.';
  throw new ViewResolutionError('UNENCODABLE_TEXT', `${charset} cannot encode ${quote(lacking)}. ${remedy}`);
}

/**
 * Encodes text in the charset of the content type. UTF-8 stays a string. In HTML and XML, a character that the charset
 * lacks becomes a reference such as `&#8364;`.
 */
export function encodeBody(text: string, contentType: string): string | Buffer {
  const charset = charsetOf(contentType) ?? 'utf-8';
  if (isUtf8(charset)) return text;
  if (!/^[^;]*(?:html|xml)\s*;/i.test(contentType) || !iconv.encodingExists(charset)) return encodeText(text, charset);
  const spelled = new Map<string, string>();
  for (const character of new Set(text)) {
    if (!canEncode(character, charset)) spelled.set(character, `&#${character.codePointAt(0)};`);
  }
  return iconv.encode(
    text.replace(/[^\0-\x7f]/gu, (character) => spelled.get(character) ?? character),
    charset,
  );
}

export function decodeBody(bytes: Uint8Array, contentType: string | undefined): string {
  return iconv.decode(Buffer.from(bytes), charsetOf(contentType ?? '') ?? 'utf-8');
}

function canEncode(text: string, charset: string): boolean {
  if (isUtf8(charset)) return !/\p{Surrogate}/u.test(text);
  return iconv.decode(iconv.encode(text, charset), charset, { stripBOM: false }).endsWith(text);
}
