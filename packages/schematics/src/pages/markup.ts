import { ruleOf, type Field } from '../dto/read-dto.js';
import { quote } from '../project/syntax.js';
import { camelCase, sentenceCase } from '../project/words.js';
import { inputType } from './inputs.js';
import type { Names } from './names.js';

/** The list shows this many fields beside the title, so that it fits a phone. */
const COLUMNS = 2;

export const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** The values, derived from the fields, with which the generator fills in the pages' templates. */
export function markupOf(fields: readonly Field[], { item, one }: Names, id: string): object {
  const shown = fields.filter((field) => ![undefined, 'password'].includes(inputType(field)));
  const title = titleField(shown);
  const short = shown.filter((field) => field !== title && !field.isList && inputType(field) !== 'textarea');
  const describe = (field: Field) => ({
    label: labelOf(field),
    display: displayOf(field, item),
    hasChoices: Boolean(field.choices),
  });
  return {
    title: title ? displayOf(title, item) : `${sentenceCase(one)} {{ ${item}.${id} }}`,
    titleLabel: title ? labelOf(title) : sentenceCase(one),
    columns: short.slice(0, COLUMNS).map(describe),
    details: shown.map(describe),
    inputs: fields.map((field) => inputOf(field, item)),
    choices: fields.flatMap((field) => (field.choices ? { name: choicesName(field), options: field.choices } : [])),
  };
}

/** The field that names an item in headings and links. It must never be empty, so a rule has to require it. */
function titleField(fields: readonly Field[]): Field | undefined {
  const texts = fields.filter(
    (field) =>
      field.isRequired && field.rules.length > 0 && !field.isList && ['text', 'email'].includes(inputType(field) ?? ''),
  );
  return texts.find(({ name }) => /^(name|title)$/i.test(name)) ?? texts[0];
}

function labelOf({ path }: Field): string {
  return sentenceCase(path.join(' '));
}

function choicesName({ path }: Field): string {
  return camelCase(path.join(' '));
}

function valueOf({ path }: Field, item: string): string {
  return item + path.map((key) => (IDENTIFIER.test(key) ? `.${key}` : `[${quote(key)}]`)).join('');
}

/** The call of a macro in fields.njk. */
function inputOf(field: Field, item: string): string {
  const type = inputType(field);
  if (!type) return `{# TODO: Add an input for ${field.name}. #}`;

  const args = [quote(field.name), quote(labelOf(field)), type === 'password' ? 'none' : valueOf(field, item)];
  const macro = macroOf(field);
  if (field.choices) args.push(`choices.${choicesName(field)}`);
  if (macro.startsWith('input') && type !== 'text') args.push(`type='${type}'`);
  if (type === 'number' && !ruleOf(field, 'IsInt')) args.push("step='any'");
  if (!field.isRequired && !field.isList && type !== 'checkbox') args.push('required=false');
  return `{{ fields.${macro}(${args.join(', ')}) }}`;
}

function macroOf(field: Field): string {
  const type = inputType(field);
  if (field.isList) return type === 'select' ? 'checkboxes' : 'inputs';
  return type === 'select' || type === 'checkbox' || type === 'textarea' ? type : 'input';
}

/** Prints a field's value. */
function displayOf(field: Field, item: string): string {
  const value = valueOf(field, item);
  if (!field.isList) return `{{ ${formatted(field, value)} }}`;
  return `{% for each in ${value} %}{{ ${formatted(field, 'each')} }}{{ ', ' if not loop.last }}{% endfor %}`;
}

function formatted(field: Field, value: string): string {
  switch (inputType(field)) {
    case 'select':
      return `choices.${choicesName(field)}[${value}]`;
    case 'checkbox':
      return `'Yes' if ${value} else 'No'`;
    case 'date':
      return `t.date(${value}, 'medium')`;
    case 'datetime-local':
      return `t.date(${value}, { dateStyle: 'medium', timeStyle: 'short' })`;
    default:
      // Numbers are printed unformatted too, since t.number would write a year as 1,815.
      return value;
  }
}
