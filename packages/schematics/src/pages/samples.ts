import { boundOf, ruleOf, type Field } from '../dto/read-dto.js';
import { inputType } from './inputs.js';

/** A valid value for each rule that demands a format. */
const FORMATS: Readonly<Record<string, string>> = {
  IsAlpha: 'Example',
  IsAlphanumeric: 'Example',
  IsDecimal: '1.5',
  IsEmail: 'ada@example.com',
  IsFQDN: 'example.com',
  IsHexColor: '#336699',
  IsISBN: '9780141439587',
  IsISO31661Alpha2: 'GB',
  IsISO4217CurrencyCode: 'EUR',
  IsJSON: '{}',
  IsLowercase: 'example',
  IsMilitaryTime: '09:30',
  IsMongoId: '64b000000000000000000001',
  IsNumberString: '1',
  IsStrongPassword: 'Example-pass-1',
  IsTimeZone: 'Europe/London',
  IsUppercase: 'EXAMPLE',
  IsUrl: 'https://example.com',
  IsUUID: '3f2b8c1e-7a4d-4e5f-9b6a-0c1d2e3f4a5b',
};

/** Tried in turn against `@Matches`. */
const TEXTS = ['Example', 'example', 'EXAMPLE', 'Example-pass-1', 'Example1!', '12345', '1234567890', '2030-01-15'];

/** The rules, apart from those in `FORMATS`, for which this file can make a valid value. */
const KNOWN_RULE = new RegExp(
  '^(Allow|ValidateIf|Matches|(Min|Max)(Length|Date)?|Length|Array(NotEmpty|MinSize|MaxSize|Unique)|' +
    'Is(Optional|Defined|NotEmpty|String|Ascii|Int|Number|Positive|Negative|Boolean|Date|DateString|ISO8601|Array))$',
);

/** What a visitor could send for a field so that its rules pass, or `undefined` if no such value is known. */
export function sampleOf(field: Field): string[] | undefined {
  const count = field.isList ? Math.max(boundOf(field, { ArrayMinSize: 0 }) ?? 1, 1) : 1;
  if (field.choices) return field.choices.slice(0, count).map(({ value }) => value);
  const value = valueOf(field);
  if (value === undefined || (count > 1 && ruleOf(field, 'ArrayUnique'))) return undefined;
  return Array<string>(count).fill(value);
}

/** A second valid value, for the test of the edit page. Only a field that takes free text has one. */
export function changedSampleOf(field: Field): string | undefined {
  const isFree = field.rules.every(({ name }) => name !== 'Matches' && KNOWN_RULE.test(name));
  const isText = inputType(field) === 'text' && !field.isList && field.rules.length > 0;
  return isFree && isText ? withValidLength(field, 'Changed') : undefined;
}

function valueOf(field: Field): string | undefined {
  const type = inputType(field);
  if (!type) return undefined;
  if (type === 'checkbox') return 'on';
  if (field.example !== undefined) return field.example;
  if (!field.rules.every(({ name }) => name in FORMATS || KNOWN_RULE.test(name))) return undefined;

  const day = ruleOf(field, 'MinDate') ? '2099-01-15' : '2000-01-15';
  if (type === 'date') return day;
  if (type === 'datetime-local') return `${day}T09:30`;
  if (type === 'number') {
    const usual = ruleOf(field, 'IsNegative') ? -1 : 1;
    const [min = -Infinity, max = Infinity] = [boundOf(field, { Min: 0 }), boundOf(field, { Max: 0 })];
    return String(Math.min(Math.max(usual, min), max));
  }
  const format = field.rules.map(({ name }) => FORMATS[name]).find(Boolean);
  const patterns = field.rules.filter(({ name }) => name === 'Matches').map(({ args }) => args[0]);
  return (format ? [format] : TEXTS)
    .map((text) => withValidLength(field, text))
    .find((text) => patterns.every((pattern) => pattern instanceof RegExp && pattern.test(text)));
}

/** Repeats or cuts a text to a length that the rules allow. */
function withValidLength(field: Field, text: string): string {
  const least = boundOf(field, { MinLength: 0, Length: 0 }) ?? 0;
  return text.padEnd(least, text).slice(0, boundOf(field, { MaxLength: 0, Length: 1 }));
}
