import { SafeString } from '../internals.js';

const SPECIAL = /["&'<>\\]/;

/** Nunjucks' HTML escaping, without a callback for each match. */
export function escapeHtml(text: string): string {
  const first = text.search(SPECIAL);
  if (first === -1) return text;
  let escaped = '';
  let copied = 0;
  for (let i = first; i < text.length; i++) {
    const entity = entityOf(text.charCodeAt(i));
    if (entity === undefined) continue;
    escaped += text.slice(copied, i) + entity;
    copied = i + 1;
  }
  return escaped + text.slice(copied);
}

/** Whether `value` is one of Nunjucks' own safe strings, and not of a subclass that could convert differently. */
export function isPlainSafeString(value: unknown): value is SafeString {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === SafeString.prototype;
}

function entityOf(code: number): string | undefined {
  switch (code) {
    case 0x22:
      return '&quot;';
    case 0x26:
      return '&amp;';
    case 0x27:
      return '&#39;';
    case 0x3c:
      return '&lt;';
    case 0x3e:
      return '&gt;';
    case 0x5c:
      return '&#92;';
    default:
      return undefined;
  }
}
