import { once } from 'node:events';
import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { encodeBody, HTML, withCharset } from '../base/charset.js';
import { keepFromCaches } from './caching.js';
import type { Exchange } from './exchange.js';
import type { Body } from '../contracts/view-exchange.js';

/** Sets the content type, and returns the encoded body; `undefined` when there is none. */
export function finishResponse(exchange: Exchange): Body | undefined | Promise<Body | undefined> {
  const { port, output } = exchange;
  // A view may have set caching headers of its own since the flash was taken.
  if (exchange.state.isPersonal) keepFromCaches(exchange);
  if (port.status === 205 && !port.headersSent) {
    // HTTP allows no body here, and Fastify would send one.
    output.discard();
    exchange.replaceHeader('Content-Length', undefined);
  }
  const { body } = output;
  if (body === undefined || output.relayed) return body;
  const declared = port.getHeader('content-type')?.toString() ?? output.defaultContentType;
  if (typeof body === 'string') {
    if (body === '' && declared === undefined) return undefined;
    const contentType = withCharset(declared ?? HTML);
    const encoded = encodeBody(body, contentType);
    if (!port.headersSent) port.setHeader('Content-Type', contentType);
    return encoded;
  }
  exchange.replaceHeader('Content-Type', declared ?? 'application/octet-stream');
  return isUint8Array(body) ? body : openStream(body, exchange);
}

/** Waits for the first bytes, so that a stream which fails at once is still an ordinary error response. */
async function openStream(source: Readable, { port }: Exchange): Promise<Readable | undefined> {
  const bytes = Readable.from(source, { objectMode: false }).on('error', () => {});
  port.onClose(() => source.destroy());
  try {
    await once(bytes, 'readable');
    return bytes;
  } catch (error) {
    if (port.closed) return undefined;
    throw error;
  }
}
