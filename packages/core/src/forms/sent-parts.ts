/** What went by on the wire while the platform's own parser read a form. */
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
  /** The text of a multipart field, while the form's text is short enough to keep. */
  readonly text?: string;
}

/** No form's names are longer together. */
export const MAX_NAMES_LENGTH = 256 * 1024;
