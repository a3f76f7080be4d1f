import { markHandled } from '../base/model.js';
import { unwrapText } from './template-arguments.js';

/** `<` could end a script and `'` an attribute. Attributes decode `&`. Old browsers end a line at U+2028 and U+2029. */
const UNSAFE = /[<>&'\u2028\u2029]/g;

/** JSON that is safe inside `<script>` and inside a single-quoted attribute. `undefined` gives `null`. */
export function toSafeJson(value: unknown): string {
  const json =
    (JSON.stringify(value, (_, item: unknown) => unwrapText(markHandled(item))) as string | undefined) ?? 'null';
  return json.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
