/** The type that a handler declares for a field, or for its whole body. */
export type Shape =
  | { readonly kind: ScalarKind }
  | { readonly kind: 'list'; readonly item: Shape }
  | GroupShape
  /** Nothing is declared, or a schema converts for itself: the text stays as it is. */
  | { readonly kind: 'unknown' };

/**
 * `any` is a property of a DTO whose type says nothing, such as a union. A `checkbox-text` is a boolean that the DTO
 * converts itself.
 */
export type ScalarKind = 'text' | 'number' | 'date' | 'boolean' | 'checkbox-text' | 'any';

export interface GroupShape {
  readonly kind: 'group';
  /** The declared properties. They are read when first needed, as a class may refer to itself. */
  readonly properties: () => ReadonlyMap<string, Property>;
  /** A group that is not optional is there even if none of its fields was sent, as when all are checkboxes. */
  readonly isOptional: boolean;
}

export interface Property {
  readonly shape: Shape;
  /** Whether it gets a value when it was not sent. In a validated class, one without a rule is no field of the form. */
  readonly hasDefault: boolean;
}

export const UNKNOWN: Shape = { kind: 'unknown' };
