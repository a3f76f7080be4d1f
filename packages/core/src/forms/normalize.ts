import type { Field } from './field.js';

/**
 * Applies `forms.normalize`: trims text and turns CR LF into LF, except in and below a field with "password" in its
 * name. Each field keeps what was typed, for the page.
 *
 * @param earlier The same fields as they were normalized for the guards. They know what was typed before that.
 */
export function normalizeFields(field: Field, earlier?: Field): void {
  if (field.values.length > 0) {
    const isUnchanged = field.values.every((value, at) => value === earlier?.values[at]);
    field.typed = (isUnchanged ? earlier?.typed : undefined) ?? field.values;
    field.values = field.values.map((value) =>
      typeof value === 'string' ? value.trim().replaceAll('\r\n', '\n') : value,
    );
  }
  for (const [step, child] of field.children) {
    if (!/password/i.test(step)) normalizeFields(child, earlier?.children.get(step));
  }
}
