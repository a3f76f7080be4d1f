import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { describeValue } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { hasMethod } from '../base/objects.js';
import type { Body } from '../contracts/view-exchange.js';

/** The body that a view has given, held back until the view has finished so that no half page is sent. */
export class Output {
  body: Body | undefined;
  /** The content type to send when nobody has set the header. */
  defaultContentType: string | undefined;
  /** The body and headers are the answer of a forward's target, and go out as they are. */
  relayed = false;
  #discarded = false;

  set(body: Body): void {
    const isStream = hasMethod(body, 'pipe');
    // An 'error' event without a listener would end the process. Whoever reads the stream later still gets the error.
    if (isStream) (body as Readable).on('error', () => {});
    if (this.#discarded) {
      // The request has failed already. A late call comes from a callback, where a throw would end the process.
      if (isStream) (body as Readable).destroy();
      return;
    }
    if (this.body !== undefined) {
      throw new ViewResolutionError('ALREADY_SENT', 'A view gave its body twice. Call exchange.send() once.');
    }
    if (typeof body !== 'string' && !isUint8Array(body) && !isStream) {
      const message = `exchange.send() takes a string, a Uint8Array or a Readable, not ${describeValue(body)}.`;
      throw new ViewResolutionError('INVALID_RESULT', message);
    }
    this.body = body;
  }

  /** Adds an included body after those included before. */
  append(bytes: Uint8Array): void {
    if (isUint8Array(this.body)) this.body = Buffer.concat([this.body, bytes]);
    else this.set(bytes);
  }

  discard(): void {
    if (this.body instanceof Readable) this.body.destroy();
    this.body = undefined;
    this.#discarded = true;
  }
}
