/** The type that a handler declares for a field, or for its whole body. */
export type Shape =
  | { readonly kind: ScalarKind }
  | { readonly kind: 'list'; readonly item: Shape }
  | GroupShape
  /** Nothing is declared, or a schema converts for itself: the text stays as it is. */
  | { readonly kind: 'unknown' };

/** `any` is a property of a DTO whose type says nothing, such as a union. */
export type ScalarKind = 'text' | 'number' | 'date' | 'boolean' | 'any';

export interface GroupShape {
  readonly kind: 'group';
  /** The declared properties, by the names of their inputs. They are read when first needed, as a class may refer to itself. */
  readonly properties: () => ReadonlyMap<string, Property>;
}

export interface Property {
  /** Its name in the class, and so in a validator's errors. `@Expose` can give its input another. */
  readonly name: string;
  readonly shape: Shape;
  /** It has `@IsOptional`, which passes `null`. */
  readonly isOptional?: boolean;
  /** It has `@Transform`, which expects the text. */
  readonly convertsItself?: boolean;
  /** Whether a boolean, list or group gets a value when it was not sent. */
  readonly hasDefault: boolean;
}

export const UNKNOWN: Shape = { kind: 'unknown' };
