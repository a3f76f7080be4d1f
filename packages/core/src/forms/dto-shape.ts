import { isRecord } from '../base/objects.js';
import type { GroupShape, Property, ScalarKind, Shape } from './shape.js';

/** What TypeScript and the application's decorators say of one property of a DTO. */
export interface DeclaredProperty {
  readonly name: string;
  /** From class-transformer's `@Expose`: the name that its input has instead. */
  readonly exposedName: string | undefined;
  /** What TypeScript emits: `Object` for any union, `number | null` included. */
  readonly designType: unknown;
  /** From class-transformer's `@Type`: the class of the value, or of its items. */
  readonly transformType: unknown;
  /** It has class-transformer's `@Transform`, which expects the text. */
  readonly convertsItself: boolean;
  readonly rules: readonly Rule[];
}

/** One of class-validator's rules. */
interface Rule {
  /** Such as `isInt`. */
  readonly name: string;
  readonly each: boolean;
  /** The decorator's first argument, such as the list of `@IsIn`. */
  readonly argument: unknown;
}

export type ReadProperties = (dto: object) => readonly DeclaredProperty[];

const KIND_OF_TYPE: Readonly<Record<string, ScalarKind>> = {
  String: 'text',
  Number: 'number',
  Boolean: 'boolean',
  Date: 'date',
};

/** These rules pass only text, whatever type the property claims to have. */
const TEXT_RULE = /^(?:is\w*String|isIso8601|isDecimal|isCurrency|matches)$/;

/** These pass only values of one type, so they tell what the emitted type does not. */
const RULES_OF_KIND: readonly [ScalarKind, RegExp][] = [
  ['number', /^(?:isInt|isNumber|isPositive|isNegative|isDivisibleBy|min|max)$/],
  ['boolean', /^isBoolean$/],
  ['date', /^(?:isDate|minDate|maxDate)$/],
];

const NOT_DTOS = ['Object', 'Array', 'Set', 'Map', 'Buffer', 'Function', 'Promise', 'BigInt', 'Symbol'];

/** What a handler says of one `@Body()` parameter. */
export interface BodyParameter {
  /** The `title` of `@Body('title')`. */
  readonly field: string | undefined;
  /** The declared type, unless a schema stands in for it. */
  readonly type: unknown;
}

/** Works out the shapes of DTO classes, each once. */
export class DtoShapes {
  readonly #properties = new Map<object, GroupShape['properties']>();

  constructor(private readonly read: ReadProperties) {}

  /** The shape of the body that these parameters take together. */
  ofBody(parameters: readonly BodyParameter[]): GroupShape {
    const entriesOf = ({ field, type }: BodyParameter): [string, Property][] => {
      const shape = this.#ofClass(type);
      if (!shape) return [];
      return field === undefined ? [...shape.properties()] : [[field, { name: field, shape, hasDefault: true }]];
    };
    return { kind: 'group', properties: once(() => new Map(parameters.flatMap(entriesOf))) };
  }

  /** `undefined` for a type that is no class of the application, such as `String` or an interface. */
  #ofClass(type: unknown): GroupShape | undefined {
    if (typeof type !== 'function' || kindOfType(type) || NOT_DTOS.includes(type.name)) return undefined;
    const properties = this.#properties.get(type) ?? once(() => this.#propertiesOf(type));
    this.#properties.set(type, properties);
    return { kind: 'group', properties };
  }

  #propertiesOf(dto: object): Map<string, Property> {
    const declared = this.read(dto);
    const isValidated = declared.some(({ rules }) => rules.length > 0);
    return new Map(
      declared.map((property): [string, Property] => {
        const { name, exposedName, convertsItself, rules } = property;
        const has = (wanted: string): boolean => rules.some((rule) => rule.name === wanted);
        const shape = this.#ofProperty(property);
        const isOptional = has('isOptional');
        // A class that is not validated as a nested one may be a single value, such as an ObjectId.
        const isRequiredGroup = has('nestedValidation') && !isOptional && !has('conditionalValidation');
        // In a validated class, a property without a rule is no field of the form.
        const hasDefault = shape.kind === 'group' ? isRequiredGroup : !isValidated || rules.length > 0;
        return [exposedName ?? name, { name, shape, isOptional, convertsItself, hasDefault }];
      }),
    );
  }

  #ofProperty({ designType, transformType, convertsItself, rules }: DeclaredProperty): Shape {
    if (nameOfType(designType) === 'Map') return { kind: 'any' };
    const isList =
      ['Array', 'Set'].includes(nameOfType(designType)) ||
      rules.some(({ name, each }) => each || /^(?:isArray$|array)/.test(name));
    const type = transformType ?? designType;
    const kind = kindOf(type, rules);
    const one = this.#ofClass(type) ?? { kind: convertsItself && (isList || kind !== 'boolean') ? 'any' : kind };
    return isList ? { kind: 'list', item: one } : one;
  }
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

function choicesOf({ name, argument }: Rule): unknown[] {
  if (name === 'isIn' || name === 'equals') return [argument].flat();
  if (name !== 'isEnum') return [];
  if (!isRecord(argument)) return [argument].flat();
  // An enum of numbers also maps each number back to its name.
  return Object.entries(argument).flatMap(([key, value]) => (Number.isNaN(Number(key)) ? [value] : []));
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function kindOfType(type: unknown): ScalarKind | undefined {
  const name = nameOfType(type);
  return Object.hasOwn(KIND_OF_TYPE, name) ? KIND_OF_TYPE[name] : undefined;
}

/** By name, since a test runner gives each file built-in classes of its own. */
function nameOfType(type: unknown): string {
  return typeof type === 'function' ? type.name : '';
}
