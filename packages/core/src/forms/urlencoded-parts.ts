import { MAX_FIELDS } from './limits.js';
import { MAX_NAMES_LENGTH, type SentPart, type SentParts } from './sent-parts.js';

const AMPERSAND = 0x26;
const EQUALS = 0x3d;

/** Records the names in a urlencoded body, but not the values. */
export class UrlencodedParts implements SentParts {
  /** Still percent-encoded. The last name may continue in the next chunk. */
  readonly #names = [''];
  #isInValue = false;
  #length = 0;
  #decoded: SentPart[] | undefined;

  get parts(): SentPart[] | undefined {
    if (this.#isPastLimits) return undefined;
    if (this.#decoded) return this.#decoded;
    const query = Buffer.from(this.#names.join('&'), 'latin1').toString();
    return (this.#decoded = [...new URLSearchParams(`&${query}`).keys()].map((name) => ({ name })));
  }

  write(chunk: Buffer): void {
    this.#decoded = undefined;
    for (let start = 0; start < chunk.length && !this.#isPastLimits;) {
      const end = chunk.indexOf(AMPERSAND, start);
      if (!this.#isInValue) this.#addToName(chunk.subarray(start, end === -1 ? chunk.length : end));
      if (end === -1) return;
      this.#names.push('');
      this.#isInValue = false;
      start = end + 1;
    }
  }

  #addToName(pair: Buffer): void {
    const equals = pair.indexOf(EQUALS);
    this.#isInValue = equals !== -1;
    const length = this.#isInValue ? equals : pair.length;
    this.#length += length;
    if (!this.#isPastLimits) this.#names[this.#names.length - 1] += pair.toString('latin1', 0, length);
  }

  get #isPastLimits(): boolean {
    return this.#names.length > MAX_FIELDS || this.#length > MAX_NAMES_LENGTH;
  }
}
