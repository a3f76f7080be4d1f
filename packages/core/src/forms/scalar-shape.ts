/* Decides what a single value is converted to, from the type that TypeScript emits and from the validation rules. */
import { isRecord } from '../base/objects.js';
import type { Rule, ScalarKind, ScalarShape } from './shape.js';

const KIND_OF_TYPE: Readonly<Record<string, ScalarKind>> = {
  String: 'text',
  Number: 'number',
  Boolean: 'boolean',
  Date: 'date',
};

/** These rules pass only text, whatever type the property claims to have. */
const TEXT_RULE = /^(?:is\w*String|isIso8601|isDecimal|isCurrency|matches)$/;

/** These rules pass only values of one type, so they tell the type where TypeScript emits `Object`. */
const RULES_OF_KIND: readonly [ScalarKind, RegExp][] = [
  ['number', /^(?:isInt|isNumber|isPositive|isNegative|isDivisibleBy|min|max)$/],
  ['boolean', /^isBoolean$/],
  ['date', /^(?:isDate|minDate|maxDate)$/],
];

/** These rules do not check the type, so they accept `NaN` and an invalid date. */
const UNTYPED_RULE = /^(?:isDefined|isNotEmpty|isOptional|whitelistValidation|conditionalValidation|isArray|array\w+)$/;

/** These rules accept `''`, so it does no harm if the pipe skips them for an empty field. */
const PASSES_EMPTY = /^(?:isString|maxLength|whitelistValidation|conditionalValidation)$/;

export function scalarShapeOf(type: unknown, rules: readonly Rule[]): ScalarShape {
  return {
    kind: kindOf(type, rules),
    hasTypeRule: rules.some((rule) => rule.isActive && !UNTYPED_RULE.test(rule.name)),
  };
}

/**
 * What an empty field becomes under a pipe that skips the rules for `null`. See {@link ScalarShape.blank}.
 *
 * @param isCoerced class-transformer converts the value to the declared type.
 */
export function blankWhereNullIsSkipped(
  { kind }: ScalarShape,
  rules: readonly Rule[],
  isCoerced: boolean,
): ScalarShape['blank'] {
  const names = rules.filter(({ isActive }) => isActive).map(({ name }) => name);
  const has = (name: string): boolean => names.includes(name);
  // class-validator never skips @IsDefined, which refuses null and passes empty text.
  if (has('isOptional') || has('isDefined')) return undefined;
  if (kind === 'text' || kind === 'any') return names.every((name) => PASSES_EMPTY.test(name)) ? undefined : 'text';
  if (!has('isNotEmpty') || has('conditionalValidation')) return undefined;
  return isCoerced ? 'invalid' : 'text';
}

function kindOf(type: unknown, rules: readonly Rule[]): ScalarKind {
  const has = (pattern: RegExp): boolean => rules.some(({ name }) => pattern.test(name));
  if (has(TEXT_RULE)) return 'text';
  return kindOfType(type) ?? RULES_OF_KIND.find(([, rule]) => has(rule))?.[0] ?? kindOfChoices(rules);
}

/** The type of the values that the rules list, if all are numbers or all are booleans. */
function kindOfChoices(rules: readonly Rule[]): ScalarKind {
  const choices = rules.flatMap(choicesOf).filter((choice) => choice !== null && choice !== undefined);
  const type = typeof choices[0];
  return (type === 'number' || type === 'boolean') && choices.every((choice) => typeof choice === type) ? type : 'any';
}

function choicesOf({ name, constraints: [argument] }: Rule): unknown[] {
  if (name === 'isIn' || name === 'equals') return [argument].flat();
  if (name !== 'isEnum') return [];
  if (!isRecord(argument)) return [argument].flat();
  // An enum of numbers also maps each number back to its name.
  return Object.entries(argument).flatMap(([key, value]) => (Number.isNaN(Number(key)) ? [value] : []));
}

/** The kind for `String`, `Number`, `Boolean` and `Date`. */
export function kindOfType(type: unknown): ScalarKind | undefined {
  const name = nameOfType(type);
  return Object.hasOwn(KIND_OF_TYPE, name) ? KIND_OF_TYPE[name] : undefined;
}

/** Types are compared by name, since a test runner gives each file its own built-in classes. */
export function nameOfType(type: unknown): string {
  return typeof type === 'function' ? type.name : '';
}
