import type { Model } from '../base/model.js';

/** The type that a handler declares for a field, or for its whole body. */
export type Shape =
  | ScalarShape
  | ListShape
  | GroupShape
  /** A `Map`: any keys, with values of one type. */
  | { readonly kind: 'map'; readonly item: Shape }
  /** No type is declared, or a schema such as Zod's does the conversion. The text stays as it is. */
  | { readonly kind: 'unknown' };

/** `any` is a property of a DTO whose type says nothing, such as a union. */
export type ScalarKind = 'text' | 'number' | 'date' | 'boolean' | 'any';

export interface ScalarShape {
  readonly kind: ScalarKind;
  /** A validation rule looks at the value, and so can refuse `NaN` or an invalid date. */
  readonly hasTypeRule?: boolean;
  /**
   * What an empty field becomes instead of `null`, where the pipe would skip the rules for `null`: the empty text, or
   * an invalid value if class-transformer would turn that text into 0 or `false`.
   */
  readonly blank?: 'text' | 'invalid' | undefined;
}

export interface ListShape {
  readonly kind: 'list';
  readonly item: Shape;
  /** Only `@ValidateNested({ each: true })` suggests a list, and that rule also accepts a single object. */
  readonly mayBeSingle?: boolean;
}

/** A DTO class. Its properties are read when first needed, since a class may refer to itself. */
export interface GroupShape {
  readonly kind: 'group';
  /** The class's name, for messages. `undefined` if other fields are expected too. */
  readonly label?: string | undefined;
  /** The properties that are known in advance. `byInput` may find others. */
  readonly properties: () => readonly Property[];
  /** The property that an input of this name fills. */
  readonly byInput: (input: string) => Property | undefined;
  /** From `@Type`'s `discriminator`: the field whose value chooses a subclass. */
  readonly discriminator?: {
    readonly input: string;
    readonly subtypes: readonly { readonly value: unknown; readonly shape: GroupShape }[];
  };
}

export interface Property {
  /** Its name in the class, and so in a validator's errors. */
  readonly name: string;
  /** The names that its input may have, the usual one first. `@Expose` can rename it. */
  readonly inputs: readonly [string, ...string[]];
  readonly shape: Shape;
  /** Replaces `shape` where the function in `@Type` chooses the class by the object that holds the property. */
  readonly shapeIn?: ((holder: Model) => Shape) | undefined;
  /** It has `@IsOptional`, which passes `null`. */
  readonly isOptional?: boolean;
  /** It has `@Transform`, which expects the text. */
  readonly hasTransform?: boolean;
  /** Whether a boolean, list or group gets a value when it was not sent. */
  readonly hasDefault: boolean;
  /** The rules that the pipe applies to it. */
  readonly rules: readonly Rule[];
}

/** One of class-validator's rules. */
export interface Rule {
  /** Such as `isInt`. An error's `code` is this name. */
  readonly name: string;
  readonly each: boolean;
  /** The decorator's arguments, such as `[8]` for `@MinLength(8)`. */
  readonly constraints: readonly unknown[];
  /** The decorator's option `message`. */
  readonly message: unknown;
  /** `false` if the pipe's `groups` leave it out. It then still tells the property's type. */
  readonly isActive: boolean;
}

export const UNKNOWN: Shape = { kind: 'unknown' };

/** An object of which nothing is declared. */
export const UNDECLARED: GroupShape = { kind: 'group', properties: () => [], byInput: () => undefined };
