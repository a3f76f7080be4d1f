import type { ViewResolutionOptions } from 'nest-view-resolution';
import { translate } from './translate.js';

/** The message for each rule of class-validator that the shop uses. `limit` is the rule's first argument. */
export const RULE_MESSAGES: Readonly<Record<string, string>> = {
  isNotEmpty: 'Fill in “{label}”',
  maxLength: 'Keep “{label}” to {limit, number} characters',
  isIn: 'Choose “{label}” from the list',
  isNumber: 'Enter “{label}” as a number such as 12.50',
  min: '“{label}” must be at least {limit}',
  max: '“{label}” can be at most {limit}',
  isDate: 'Enter “{label}” as a date',
};

export const FIELD_LABELS: Readonly<Record<string, string>> = {
  title: 'Title',
  author: 'Author',
  genre: 'Genre',
  price: 'Price',
  blurb: 'Description',
  arrived: 'Arrived on',
};

/** The module's option `forms`. One function words every error, so no rule needs a message of its own. */
export const forms: ViewResolutionOptions['forms'] = {
  normalize: true,
  message({ field, message, code, values }, exchange) {
    const ruleMessage = RULE_MESSAGES[code ?? ''];
    if (!ruleMessage || !field) return translate(message, {}, exchange);
    const label = translate(FIELD_LABELS[field] ?? field, {}, exchange);
    const [limit] = (values.constraints ?? []) as unknown[];
    return translate(ruleMessage, { label, limit }, exchange);
  },
};
