import { SafeString } from '../internals.js';

const { valueOf, toString } = SafeString.prototype as Record<'valueOf' | 'toString', unknown>;

const SPECIAL = /["&'<>\\]/g;

/** Nunjucks' HTML escaping, without a callback for each match. */
export function escapeHtml(text: string): string {
  if (text.length <= 8 && isPlain(text)) return text;
  let escaped = '';
  let copied = 0;
  // `charCodeAt` flattens a concatenated string faster than the regular expression would.
  SPECIAL.lastIndex = isSpecial(text.charCodeAt(0)) ? 0 : 1;
  while (SPECIAL.test(text)) {
    const at = SPECIAL.lastIndex - 1;
    escaped += text.slice(copied, at) + entityOf(text.charCodeAt(at));
    copied = at + 1;
  }
  return copied === 0 ? text : escaped + text.slice(copied);
}

/** Whether `value` is one of Nunjucks' own safe strings, with `valueOf` and `toString` not overridden. */
export function isPlainSafeString(value: unknown): value is SafeString {
  return (
    typeof value === 'object' && value instanceof SafeString && value.valueOf === valueOf && value.toString === toString
  );
}

/** Whether a text has nothing to escape. For a short text, this loop is faster than a regular expression. */
function isPlain(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (isSpecial(text.charCodeAt(i))) return false;
  return true;
}

function isSpecial(code: number): boolean {
  return code === 0x22 || code === 0x26 || code === 0x27 || code === 0x3c || code === 0x3e || code === 0x5c;
}

function entityOf(code: number): string {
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
    default:
      return '&#92;';
  }
}
