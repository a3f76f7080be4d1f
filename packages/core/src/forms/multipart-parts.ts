import type { IncomingHttpHeaders } from 'node:http';
import type { Writable } from 'node:stream';
import busboy from 'busboy';
import { MAX_FIELDS } from './limits.js';
import { MAX_NAMES_LENGTH, type SentPart, type SentParts } from './sent-parts.js';

const MAX_TEXT_LENGTH = 1024 * 1024;

/**
 * Notes the names and the text in a multipart body, and counts the bytes of its files without keeping them. An upload
 * interceptor stops reading at a file that it refuses, and the text after that file must still come back.
 */
export class MultipartParts implements SentParts {
  #parts: SentPart[] | undefined = [];
  #parser: Writable | undefined;
  #namesLength = 0;
  #textLength = 0;

  constructor(headers: IncomingHttpHeaders) {
    this.#attempt(() => {
      // The huge buffer means that busboy never pauses, so it has seen every byte that the platform's parser has.
      const options = { headers, defParamCharset: 'utf8', fileHwm: 2 ** 30, limits: { fieldSize: MAX_TEXT_LENGTH } };
      this.#parser = busboy(options)
        .on('error', () => this.#giveUp())
        .on('field', (name, text, { valueTruncated }) => {
          this.#textLength += text.length;
          this.#add(name, { text: valueTruncated || this.#textLength > MAX_TEXT_LENGTH ? undefined : text });
        })
        .on('file', (name, stream, { filename }) => {
          const file = { size: filename ? 0 : undefined };
          stream.on('error', () => this.#giveUp());
          stream.on('data', (chunk: Buffer) => void (file.size !== undefined && (file.size += chunk.length)));
          this.#add(name, { file });
        });
    });
  }

  get parts(): readonly SentPart[] | undefined {
    return this.#parts;
  }

  write(chunk: Buffer): void {
    if (this.#parts) this.#attempt(() => this.#parser?.write(chunk));
  }

  end(): void {
    if (this.#parts) this.#attempt(() => this.#parser?.end());
  }

  #add(name: string | undefined, rest: Omit<SentPart, 'name'>): void {
    if (name === undefined) return;
    this.#namesLength += name.length;
    if (this.#parts?.length === MAX_FIELDS || this.#namesLength > MAX_NAMES_LENGTH) return this.#giveUp();
    // A browser percent-encodes line breaks and double quotes in a name.
    this.#parts?.push({ name: name.replace(/%(?:0A|0D|22)/gi, decodeURIComponent), ...rest });
  }

  /** An error only ends the recording. The platform's parser reports a malformed body to the client. */
  #attempt(step: () => unknown): void {
    try {
      step();
    } catch {
      this.#giveUp();
    }
  }

  #giveUp(): void {
    this.#parts = undefined;
  }
}
