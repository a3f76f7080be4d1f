import type { Model } from '../base/model.js';
import { blankWhereNullIsSkipped, kindOfType, nameOfType, scalarShapeOf } from './scalar-shape.js';
import { UNDECLARED, type GroupShape, type Property, type Rule, type Shape } from './shape.js';

/** What TypeScript and the decorators say of one property of a DTO, given the options of the pipes that read it. */
export interface DeclaredProperty {
  readonly name: string;
  /** The names that its input may have, the usual one first. */
  readonly inputs: readonly [string, ...string[]];
  /** What TypeScript emits: `Object` for any union, `number | null` included. */
  readonly designType: unknown;
  /** From class-transformer's `@Type`: the class of the value, or of its items. */
  readonly transformType: unknown;
  /** Present if the function in `@Type` takes an argument. Gives the class for the object that holds the property. */
  readonly transformTypeIn: ((holder: Model) => unknown) | undefined;
  /** The option `discriminator` of `@Type`. */
  readonly discriminator: Discriminator | undefined;
  /** It has class-transformer's `@Transform`, which expects the text. */
  readonly hasTransform: boolean;
  /** class-transformer converts the value to the declared type, by `@Type` or by implicit conversion. */
  readonly isCoerced: boolean;
  readonly rules: readonly Rule[];
}

export interface Discriminator {
  readonly property: string;
  readonly subTypes: readonly { readonly name: unknown; readonly value: unknown }[];
}

/** Reads DTO classes as the pipes of one parameter will. */
export interface DtoReader {
  /** The pipes apply no rule to `null`, as with `skipMissingProperties`. */
  readonly skipsNull: boolean;
  /** The properties that have a rule or `@Expose`, and those that a new instance has. */
  list(dto: object): readonly DeclaredProperty[];
  /** Finds a property that {@link list} misses, because it has only a decorator such as `@Type`. */
  find(dto: object, name: string): DeclaredProperty | undefined;
}

/** One `@Body()` or `@Query()` parameter of a handler. */
export interface FormParameter {
  /** The `title` of `@Body('title')`. */
  readonly field: string | undefined;
  /** The class that its pipes expect; `undefined` if a schema describes it. */
  readonly type: unknown;
  /** `type` is the class of its items, as with `ParseArrayPipe`. */
  readonly isList: boolean;
  readonly reader: DtoReader;
}

const NOT_DTOS = ['Object', 'Array', 'Set', 'Map', 'Buffer', 'Function', 'Promise', 'BigInt', 'Symbol'];

/** The shape of the form that these parameters take together. */
export function shapeOfForm(parameters: readonly FormParameter[]): GroupShape {
  const parts = parameters.map(({ field, type, isList, reader }): GroupShape => {
    const group = new DtoShapes(reader).ofClass(type);
    if (field === undefined) return group ?? UNDECLARED;
    const shape: Shape = group && isList ? { kind: 'list', item: group } : (group ?? { kind: 'unknown' });
    // ParseArrayPipe has its own option for a list that was not sent.
    const property: Property = { name: field, inputs: [field], shape, hasDefault: !isList, rules: [] };
    return {
      kind: 'group',
      properties: () => [property],
      byInput: (input) => (input === field ? property : undefined),
    };
  });
  if (parts.length === 1) return parts[0] as GroupShape;
  // If `@Body('title')` declares no class, the type of `title` comes from the DTO of another parameter, `@Body()`.
  const byInput = (input: string): Property | undefined => {
    const found = parts.flatMap((part) => part.byInput(input) ?? []);
    return found.findLast(({ shape }) => shape.kind !== 'unknown') ?? found[0];
  };
  return {
    kind: 'group',
    label: parts.includes(UNDECLARED) ? undefined : parts.find(({ label }) => label)?.label,
    properties: once(() => parts.flatMap((part) => part.properties()).filter((one) => byInput(one.inputs[0]) === one)),
    byInput,
  };
}

/** Works out the shapes of DTO classes, each once. */
class DtoShapes {
  readonly #groups = new Map<object, GroupShape>();

  constructor(private readonly reader: DtoReader) {}

  /** `undefined` for a type that is no class of the application, such as `String` or an interface. */
  ofClass(type: unknown): GroupShape | undefined {
    if (typeof type !== 'function' || kindOfType(type) || NOT_DTOS.includes(type.name)) return undefined;
    const group = this.#groups.get(type) ?? this.#groupOf(type, type.name);
    this.#groups.set(type, group);
    return group;
  }

  #groupOf(dto: object, label: string): GroupShape {
    const properties = once(() => {
      const declared = this.reader.list(dto);
      const isValidated = declared.some(({ rules }) => rules.length > 0);
      return declared.map((property) => this.#propertyOf(property, isValidated));
    });
    const known = once(() => new Map(properties().flatMap((one) => one.inputs.map((input) => [input, one] as const))));
    const names = once(() => new Set(properties().map(({ name }) => name)));
    const findUnlisted = (input: string): Property | undefined => {
      const declared = names().has(input) ? undefined : this.reader.find(dto, input);
      // Misses are not cached, since a client could fill the memory with invented names.
      return declared && known().set(input, this.#propertyOf(declared, true)).get(input);
    };
    return { kind: 'group', label, properties, byInput: (input) => known().get(input) ?? findUnlisted(input) };
  }

  #propertyOf(declared: DeclaredProperty, isValidated: boolean): Property {
    const { name, inputs, hasTransform, transformTypeIn } = declared;
    const rules = declared.rules.filter(({ isActive }) => isActive);
    const has = (wanted: string): boolean => rules.some((rule) => rule.name === wanted);
    const shape = this.#shapeOf(declared, declared.transformType);
    const shapeIn = transformTypeIn && ((holder: Model) => this.#shapeOf(declared, transformTypeIn(holder)));
    // A property outside the pipe's groups is not validated, but an empty optional object is still null.
    const isOptional = (rules.length > 0 ? rules : declared.rules).some((rule) => rule.name === 'isOptional');
    // Without @ValidateNested, a class may stand for a single value, such as an ObjectId, and gets no default object.
    const isRequiredGroup = has('nestedValidation') && !isOptional && !has('conditionalValidation');
    // If the class has rules, a property without an active rule is not part of the form, and gets no default.
    const isField = !isValidated || rules.length > 0;
    const isGroup = shape.kind === 'group' || (shapeIn !== undefined && shape.kind === 'any');
    const hasDefault = isGroup ? isRequiredGroup && !hasTransform : isField;
    return { name, inputs, shape, shapeIn, isOptional, hasTransform, hasDefault, rules };
  }

  #shapeOf(declared: DeclaredProperty, transformType: unknown): Shape {
    const { designType, discriminator, hasTransform, isCoerced, rules } = declared;
    const type = transformType ?? designType;
    const group = discriminator ? this.#withSubtypes(type, discriminator) : this.ofClass(type);
    const scalar = scalarShapeOf(type, rules);
    const item = group ?? (hasTransform ? { kind: 'any' } : scalar);
    const design = nameOfType(designType);
    if (design === 'Map') return { kind: 'map', item };

    const ofItems = rules.filter(({ each }) => each).map(({ name }) => name);
    const ofValue = rules.filter(({ each }) => !each).map(({ name }) => name);
    const isArrayRule = (name: string): boolean => /^(?:isArray$|array)/.test(name);
    if (ofItems.some(isArrayRule)) return { kind: 'list', item: { kind: 'list', item } };
    if (['Array', 'Set'].includes(design) || ofValue.some(isArrayRule)) {
      return { kind: 'list', item: !group && ofItems.includes('isObject') ? UNDECLARED : item };
    }
    // A rule with `each` also accepts a single value, so it implies a list only if the declared type is unknown.
    if (ofItems.length > 0 && ['', 'Object'].includes(design) && !ofValue.includes('isObject')) {
      return { kind: 'list', item, mayBeSingle: group !== undefined };
    }
    if (group || (hasTransform && scalar.kind !== 'boolean')) return item;
    return this.reader.skipsNull ? { ...scalar, blank: blankWhereNullIsSkipped(scalar, rules, isCoerced) } : scalar;
  }

  #withSubtypes(base: unknown, { property, subTypes }: Discriminator): GroupShape {
    const subtypes = subTypes.map(({ name, value }) => ({ value: name, shape: this.ofClass(value) ?? UNDECLARED }));
    // Until a subclass is chosen, any of their fields may be sent.
    return { ...(this.ofClass(base) ?? UNDECLARED), label: undefined, discriminator: { input: property, subtypes } };
  }
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
