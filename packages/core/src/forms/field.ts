import { isIndex } from './field-name.js';
import type { Property } from './shape.js';

/** What was sent under one name: values, or fields of its own, never both. */
export class Field {
  /** Text, unless a parser or middleware has put something else in the body. */
  readonly values: unknown[] = [];
  /** In the order in which they were sent. Rows keep the indexes of their names. */
  readonly children = new Map<string, Field>();
  /** The name ended in `[]`, so even one value is a list. */
  isList = false;
  /** The pipes were given the children as an array, so an index in an error is a position in {@link rows}. */
  isArray = false;
  /** The pipes were given the children as these properties of a DTO. */
  properties: ReadonlyMap<string, Property> | undefined;
  #rows: string[] | undefined;

  /** Nothing but empty text was sent, here and below. */
  get isBlank(): boolean {
    return this.values.every((value) => value === '') && [...this.children.values()].every(({ isBlank }) => isBlank);
  }

  /** The key that a child was sent under, given a step in the path of a validator's error. */
  keyFor(step: string): string {
    if (this.isArray) return (isIndex(step) && this.rows[Number(step)]) || step;
    if (!this.properties || this.properties.has(step)) return step;
    return [...this.properties].find(([, { name }]) => name === step)?.[0] ?? step;
  }

  get hasIndexes(): boolean {
    return this.children.size > 0 && [...this.children.keys()].every(isIndex);
  }

  /** The keys of the children: indexes in rising order, any others as they were sent. */
  get rows(): readonly string[] {
    if (this.#rows) return this.#rows;
    const keys = [...this.children.keys()];
    // Compared as text, since an index can be too large for a number.
    if (this.hasIndexes) keys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    return (this.#rows = keys);
  }
}
