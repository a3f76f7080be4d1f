import type { IncomingMessage } from 'node:http';
import { formEncodingOf, MultipartParts, UrlencodedParts, type SentParts } from '#core';

/**
 * Records a form's field names while the platform reads the body. The parser loses information: it renumbers rows,
 * drops an empty file input, and stops at a file that is too large.
 */
export class WireTap {
  readonly #sent = new WeakMap<object, SentParts>();

  /** Starts listening, if the body has this encoding and nobody has begun to read it. */
  listen(request: IncomingMessage, encoding: 'urlencoded' | 'multipart'): void {
    const { headers } = request;
    if (formEncodingOf(headers) !== encoding || (headers['content-encoding'] ?? 'identity') !== 'identity') return;
    if (request.readableDidRead || request.readableEnded || this.#sent.has(request)) return;
    const sent: SentParts = encoding === 'multipart' ? new MultipartParts(headers) : new UrlencodedParts();
    this.#sent.set(request, sent);
    // Unlike on(), prependListener() does not start the stream, so the parser still gets every byte.
    request.prependListener('data', (chunk: Buffer | string) => {
      sent.write(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
    });
    request.prependListener('end', () => sent.end?.());
  }

  partsOf(request: object): SentParts | undefined {
    return this.#sent.get(request);
  }
}
