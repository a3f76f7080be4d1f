import { charsetOf, decodeBody, encodeBody, HTML, isUtf8, withCharset } from '../base/charset.js';
import type { Exchange } from '../request/exchange.js';

/** Adds an included body to the response, in the response's charset where both name one. */
export function appendIncluded(exchange: Exchange, bytes: Buffer, includedType: string | undefined): void {
  const { port, output } = exchange;
  const from = charsetOf(includedType ?? '');
  const declared = port.getHeader('content-type')?.toString() ?? output.defaultContentType ?? HTML;
  const outerType = from ? withCharset(declared) : declared;
  exchange.replaceHeader('Content-Type', outerType);
  const isReady = !from || (isUtf8(from) && isUtf8(charsetOf(outerType) ?? ''));
  output.append(isReady ? bytes : Buffer.from(encodeBody(decodeBody(bytes, includedType), outerType)));
}
