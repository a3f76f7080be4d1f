import { quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';

/** Node refuses a request whose head is longer, so no longer URL could be followed. */
export const MAX_URL_LENGTH = 16 * 1024;

/** Also called on the parts of a URL, before encoding multiplies their size. */
export function checkUrlLength(text: string): void {
  if (text.length <= MAX_URL_LENGTH) return;
  const message = `A URL may have 16 KiB, and ${quote(text)} has ${text.length} characters. Send less in it.`;
  throw new ViewResolutionError('INVALID_REDIRECT', message);
}
