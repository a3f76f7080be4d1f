/** The fields of a form as the client sent them, recorded while the platform's own parser read the body. */
export interface SentParts {
  /** Every name in order, or `undefined` if the body is malformed or past the limits. */
  readonly parts: readonly SentPart[] | undefined;
  /** Takes the next bytes of the body. It never throws. */
  write(chunk: Buffer): void;
  /** The body is over. */
  end?(): void;
}

export interface SentPart {
  readonly name: string;
  /** For a file input. `size` is `undefined` if no file was chosen. */
  readonly file?: { size: number | undefined };
  /** The text of a multipart field, unless the text of the whole form is too long to keep. */
  readonly text?: string;
}

/** Recording stops once the names of a form together are longer than this. */
export const MAX_NAMES_LENGTH = 256 * 1024;
