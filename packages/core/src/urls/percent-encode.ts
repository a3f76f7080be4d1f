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

/** Percent-encodes text for one part of a URL, so it cannot end that part. Other letters become bytes of `charset`. */
export function percentEncode(text: string, place: keyof typeof UNSAFE, charset: string): string {
  checkUrlLength(text);
  const encoded = text.replace(UNSAFE[place], (run) =>
    encodeText(run, charset).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
  return place === 'form' ? encoded.replaceAll('%20', '+') : encoded;
}

/** Percent-encodes the characters that are invalid in a URL. Existing escapes are not encoded again. */
export function toValidUrl(url: string): string {
  // encodeurl leaves `\`, `^` and `|` alone, and browsers read a backslash as a slash.
  return encodeUrl(url.replace(/%(?![\da-f]{2})/gi, '%25')).replace(/[\\^|]/g, encodeURIComponent);
}
