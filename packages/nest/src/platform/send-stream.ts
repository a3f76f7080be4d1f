import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';

/**
 * `pipe`, except that the bytes which complete a Content-Length are given to `end()`. express-session holds those
 * back until it has saved, so that the client's next request finds the session.
 */
export function sendStream(body: Readable, response: ServerResponse): void {
  let left = Number(response.getHeader('content-length'));
  let last: Buffer | undefined;
  if (Number.isNaN(left)) flushHeaders(response);
  response.on('drain', () => body.resume());
  body.on('end', () => {
    // If end() wrote the headers, Node would garble the accents of a Content-Disposition.
    if (!response.headersSent) response.writeHead(response.statusCode);
    response.end(last);
  });
  body.on('data', (chunk: Buffer) => {
    left -= chunk.length;
    if (left === 0) last = chunk;
    // The response of a Lambda adapter returns nothing, and never emits 'drain'.
    else if (response.write(chunk) === false) body.pause();
  });
}

/** Sends the headers now. A long poll may send them long before its first byte. */
export function flushHeaders(response: ServerResponse): void {
  // Node's flushHeaders() writes headers as UTF-8, but each character of a header must be one byte.
  const isAscii = Object.values(response.getHeaders()).every((value) => !/[\x80-\xff]/.test(String(value)));
  if (isAscii) response.flushHeaders();
  else response.write(Buffer.alloc(0));
}
