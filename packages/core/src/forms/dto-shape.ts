import type { GroupShape, Property, ScalarKind, Shape } from './shape.js';

/** What TypeScript and the application's decorators say of one property of a DTO. */
export interface DeclaredProperty {
  readonly name: string;
  /** What TypeScript emits: `Object` for any union, `number | null` included. */
  readonly designType: unknown;
  /** From class-transformer's `@Type`: the class of the value, or of its items. */
  readonly transformType: unknown;
  /** It has class-transformer's `@Transform`, which expects the text. */
  readonly convertsItself: boolean;
  /** class-validator's rules, by names such as `isInt`. */
  readonly rules: readonly { readonly name: string; readonly each: boolean }[];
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
      const shape = this.#ofClass(type, false);
      if (!shape) return [];
      return field === undefined ? [...shape.properties()] : [[field, { shape, hasDefault: true }]];
    };
    return { kind: 'group', properties: once(() => new Map(parameters.flatMap(entriesOf))), isOptional: false };
  }

  /** `undefined` for a type that is no class of the application, such as `String` or an interface. */
  #ofClass(type: unknown, isOptional: boolean): GroupShape | undefined {
    if (typeof type !== 'function' || kindOfType(type) || NOT_DTOS.includes(type.name)) return undefined;
    const properties = this.#properties.get(type) ?? once(() => this.#propertiesOf(type));
    this.#properties.set(type, properties);
    return { kind: 'group', properties, isOptional };
  }

  #propertiesOf(dto: object): Map<string, Property> {
    const declared = this.read(dto);
    const isValidated = declared.some(({ rules }) => rules.length > 0);
    return new Map(
      declared.map((property) => [
        property.name,
        { shape: this.#ofProperty(property), hasDefault: !isValidated || property.rules.length > 0 },
      ]),
    );
  }

  #ofProperty(property: DeclaredProperty): Shape {
    const { designType, transformType, rules } = property;
    if (nameOfType(designType) === 'Map') return { kind: 'any' };
    const isList =
      ['Array', 'Set'].includes(nameOfType(designType)) ||
      rules.some(({ name, each }) => each || /^(?:isArray$|array)/.test(name));
    const type = transformType ?? designType;
    // A class that is not validated as a nested one may be a single value, such as an ObjectId.
    const isRequired = rules.some(({ name }) => name === 'nestedValidation') && !rules.some(isCondition);
    const one = this.#ofClass(type, !isRequired) ?? scalarOf(type, property);
    return isList ? { kind: 'list', item: one } : one;
  }
}

function scalarOf(type: unknown, { rules, convertsItself }: DeclaredProperty): Shape {
  const has = (pattern: RegExp): boolean => rules.some(({ name }) => pattern.test(name));
  const kind = has(TEXT_RULE)
    ? 'text'
    : (kindOfType(type) ?? RULES_OF_KIND.find(([, rule]) => has(rule))?.[0] ?? 'any');
  if (!convertsItself) return { kind };
  return { kind: kind === 'boolean' ? 'checkbox-text' : 'any' };
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function isCondition({ name }: { name: string }): boolean {
  return name === 'isOptional' || name === 'conditionalValidation';
}

function kindOfType(type: unknown): ScalarKind | undefined {
  const name = nameOfType(type);
  return Object.hasOwn(KIND_OF_TYPE, name) ? KIND_OF_TYPE[name] : undefined;
}

/** By name, since a test runner gives each file built-in classes of its own. */
function nameOfType(type: unknown): string {
  return typeof type === 'function' ? type.name : '';
}
