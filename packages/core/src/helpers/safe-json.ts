import { unwrapText } from './template-arguments.js';

/** `<` could end a script, `'` an attribute, and `&` would be decoded in one. Old parsers end a line at the last two. */
const UNSAFE = /[<>&'\u2028\u2029]/g;

/** JSON that can stand inside `<script>` and inside a single-quoted attribute. What has no JSON form gives `null`. */
export function toSafeJson(value: unknown): string {
  const json = (JSON.stringify(value, (_, item: unknown) => unwrapText(item)) as string | undefined) ?? 'null';
  return json.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
