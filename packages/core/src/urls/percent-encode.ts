import encodeUrl from 'encodeurl';
import { encodeText } from '../base/charset.js';
import { checkUrlLength } from './url-length.js';

/** For each place in a URL, the runs of characters that must be escaped there. */
const UNSAFE = {
  segment: /[^\w\-.~!$&'()*+,;=:@]+/g,
  /** The first segment of a relative URL, where a colon would make a scheme. */
  firstSegment: /[^\w\-.~!$&'()*+,;=@]+/g,
  component: /[^\w\-.~]+/g,
  form: /[^\w\-.*]+/g,
};

/** Escapes what has a meaning at this place in a URL, as bytes of `charset`. */
export function percentEncode(text: string, place: keyof typeof UNSAFE, charset: string): string {
  checkUrlLength(text);
  const encoded = text.replace(UNSAFE[place], (run) =>
    encodeText(run, charset).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
  return place === 'form' ? encoded.replaceAll('%20', '+') : encoded;
}

/** Escapes what a URL may not hold, and keeps the escapes that it has. */
export function toValidUrl(url: string): string {
  // encodeurl leaves these three alone, and browsers read a backslash as a slash.
  return encodeUrl(url.replace(/%(?![\da-f]{2})/gi, '%25')).replace(/[\\^|]/g, encodeURIComponent);
}
