import { isIndex, type FieldPath } from './field-name.js';
import type { GroupShape } from './shape.js';

/** What was sent under one name: either values or nested fields. */
export class Field {
  /** Text, unless a parser or middleware has put something else in the body. */
  values: unknown[] = [];
  /** The values before `forms.normalize` changed them. */
  typed: readonly unknown[] | undefined;
  /** In the order in which they were sent. Rows keep the indexes of their names. */
  readonly children = new Map<string, Field>();
  /** The values become an array even if there is only one, because the name ends in `[]` or the DTO declares a list. */
  isList = false;
  /** The binder made an array of the children, so an index in an error is a position in {@link rows}. */
  isArray = false;
  /**
   * The binder dropped an empty first value, so the index in a validator's error is one lower than that in `values`.
   */
  skipsFirst = false;
  /** The DTO class to which the binder has bound the children. */
  group: GroupShape | undefined;
  #rows: string[] | undefined;

  /** Nothing but empty values was sent, here and below. */
  get isBlank(): boolean {
    return this.values.every(isEmpty) && [...this.children.values()].every(({ isBlank }) => isBlank);
  }

  get hasIndexes(): boolean {
    return this.children.size > 0 && [...this.children.keys()].every(isIndex);
  }

  /** The keys of the children: in rising order if all are indexes, else as they were sent. */
  get rows(): readonly string[] {
    if (this.#rows) return this.#rows;
    const keys = [...this.children.keys()];
    // Compared as text, since an index can be too large for a number.
    if (this.hasIndexes) keys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    return (this.#rows = keys);
  }

  /** The descendant at this path, if it was sent. */
  find(path: FieldPath): Field | undefined {
    return path.reduce<Field | undefined>((field, step) => field?.children.get(step), this);
  }
}

/** Whether a value comes from an input that was left empty. `@fastify/multipart` puts file inputs in the body too. */
export function isEmpty(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return value === '';
  return Buffer.isBuffer(value) ? value.length === 0 : isMultipartPart(value) && value.filename === '';
}

/** Whether this is a part that `@fastify/multipart` has attached to the body. Each part lists all parts, itself too. */
export function isMultipartPart(value: object): value is { readonly filename?: string } {
  const { fields, fieldname } = value as { fields?: Record<string, unknown> | null; fieldname?: unknown };
  return typeof fieldname === 'string' && [fields?.[fieldname]].flat().includes(value);
}
