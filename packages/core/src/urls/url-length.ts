import { quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';

/** Node's default limit for a request's line and headers together. A server would refuse a longer URL. */
export const MAX_URL_LENGTH = 16 * 1024;

/** Throws if a URL is too long. Callers check a part of a URL too, before encoding makes it several times longer. */
export function checkUrlLength(text: string): void {
  if (text.length <= MAX_URL_LENGTH) return;
  const message = `A URL may have 16 KiB, and ${quote(text)} has ${text.length} characters. Send less in it.`;
  throw new ViewResolutionError('INVALID_REDIRECT', message);
}
