import { boundOf, ruleOf, type Field } from '../dto/read-dto.js';

/** The `type` of an `<input>`, or the element in its place. */
export type InputType =
  | 'text'
  | 'email'
  | 'url'
  | 'tel'
  | 'password'
  | 'number'
  | 'date'
  | 'datetime-local'
  | 'checkbox'
  | 'select'
  | 'textarea';

const LONG_TEXT = /^(bio|body|comments?|content|description|message|notes?|summary|text)$/i;

/** The input for a field, or for each item of a list. It is `undefined` if none fits. */
export function inputType(field: Field): InputType | undefined {
  const property = field.path.at(-1) ?? '';
  if (field.choices) return 'select';
  switch (field.type) {
    case 'other':
      return undefined;
    case 'boolean':
      return field.isList ? undefined : 'checkbox';
    case 'number':
      return 'number';
    case 'date':
      return /(At|Time|_at|_time|^time|^timestamp)$/.test(property) ? 'datetime-local' : 'date';
    case 'string':
      return textInputType(field, property);
  }
}

function textInputType(field: Field, property: string): InputType | undefined {
  if (/password/i.test(property) || ruleOf(field, 'IsStrongPassword')) return field.isList ? undefined : 'password';
  if (ruleOf(field, 'IsEmail')) return 'email';
  if (ruleOf(field, 'IsUrl')) return 'url';
  if (ruleOf(field, 'IsPhoneNumber', 'IsMobilePhone')) return 'tel';
  if (ruleOf(field, 'IsDateString', 'IsISO8601')) return 'date';
  const maxLength = boundOf(field, { MaxLength: 0, Length: 1 });
  const isLong = maxLength === undefined ? LONG_TEXT.test(property) : maxLength > 255;
  return isLong && !field.isList ? 'textarea' : 'text';
}
