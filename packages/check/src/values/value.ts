/** What an expression may be: a set of alternatives. The empty set is `undefined`, which has nothing to check. */
export type Value = readonly Alternative[];

export type Alternative = Unknown | Text | Scalar | List | Dictionary | Typed | Callable;

/** Anything at all. No read of it is an error. */
export interface Unknown {
  readonly kind: 'unknown';
}

/** A string. Each {@link HOLE} in it stands for text that is not known. */
export interface Text {
  readonly kind: 'text';
  readonly text: string;
}

export interface Scalar {
  readonly kind: 'scalar';
  readonly name: 'number' | 'boolean';
}

/** An array that a template made. `items` grows when the template pushes to it. */
export interface List {
  readonly kind: 'list';
  items: Value;
}

/** An object literal, of a template or of TypeScript. */
export interface Dictionary {
  readonly kind: 'dictionary';
  readonly entries: ReadonlyMap<string, () => Value>;
  readonly spreads: Value;
  /** It may have more keys than are known. */
  isOpen: boolean;
  /** The value of those other keys, if that is known. */
  readonly others?: Value;
  /** Its entries already include what its spreads give for the same keys. */
  readonly isRefined?: boolean;
  /** A template wrote it, so it lasts for one rendering. */
  readonly isOfTemplate?: boolean;
}

/** An object type of the application's program. */
export interface Typed {
  readonly kind: 'typed';
  readonly shape: Shape;
  /** Set on this library's helpers and their members, as in `form.of`. */
  readonly helper?: string;
}

/** A macro, or a built-in function. */
export interface Callable {
  readonly kind: 'callable';
  /** Says what is wrong with the arguments, if anything is. */
  readonly refuses?: (given: Arguments) => Refusal | undefined;
  /** Whether a macro tests the parameter at a position, or of a name, and so expects that it may be missing. */
  readonly tests?: (parameter: number | string) => boolean;
  /** `from` is the walk's position at the call. */
  readonly call: (given: Arguments, from?: object) => Value;
  /** For the body of a `call` tag: walks it, unless the macro has called it. */
  readonly ensureWalked?: () => void;
}

export interface Arguments {
  readonly positional: readonly Value[];
  readonly keywords: ReadonlyMap<string, Value>;
}

export interface Refusal {
  readonly message: string;
  /** The keyword that is wrong, and those that would be right. */
  readonly keyword?: string;
  readonly candidates?: readonly string[];
}

/** The outcome of reading one key. `open` means that the key may or may not exist. */
export interface Lookup {
  readonly verdict: 'hit' | 'open' | 'miss' | 'none';
  readonly value: Value;
}

/** What the check asks of a TypeScript type. */
export interface Shape {
  readonly name: string;
  /** The type is written down as a class or an interface is, rather than inferred from a literal. */
  readonly isDeclared: boolean;
  /** The type describes data from outside, such as an API's answer, which may have more keys. */
  readonly isClaimed: boolean;
  readonly isArray: boolean;
  member(key: string): Lookup;
  keys(): readonly string[];
  /** What iterating gives, or `undefined` if the type is not iterable. */
  items(): Value | undefined;
  /** What a computed key gives. */
  anyMember(): Value;
  /** What calling gives. */
  result(): Value;
  /** What a promise or an Observable gives, or `undefined` if the type is neither. */
  awaited(): Value | undefined;
}

export const HOLE = '\0';

export const UNKNOWN: Value = [{ kind: 'unknown' }];
export const TEXT: Value = [{ kind: 'text', text: HOLE }];
export const NUMBER: Value = [{ kind: 'scalar', name: 'number' }];
export const BOOLEAN: Value = [{ kind: 'scalar', name: 'boolean' }];

export const OPEN: Lookup = { verdict: 'open', value: UNKNOWN };
export const MISS: Lookup = { verdict: 'miss', value: [] };

const MAX_TEXTS = 32;

export function text(content: string): Value {
  return [{ kind: 'text', text: content }];
}

export function listOf(items: Value): Value {
  return [{ kind: 'list', items }];
}

export function dictionaryOf(entries: Iterable<readonly [string, Value]>, spreads: Value = [], isOpen = false): Value {
  const lazy = new Map([...entries].map(([key, value]) => [key, () => value]));
  return [{ kind: 'dictionary', entries: lazy, spreads, isOpen }];
}

export function functionOf(result: Value): Value {
  return [{ kind: 'callable', call: () => result }];
}

export function isUnknown(value: Value): boolean {
  return value.some(({ kind }) => kind === 'unknown');
}

/** All the alternatives, each once. Many different strings become "any string". */
export function union(values: readonly Value[]): Value {
  if (values.length === 1) return values[0] as Value;
  const others = new Set<Alternative>();
  const texts = new Map<string, Alternative>();
  for (const each of values.flat()) {
    if (each.kind === 'text') texts.set(each.text, each);
    else others.add(each);
  }
  return [...others, ...(texts.size > MAX_TEXTS ? TEXT : texts.values())];
}

/** The strings that a value may be. Whatever is no string gives a {@link HOLE}. */
export function textsOf(value: Value): string[] {
  return [...new Set(value.map((each) => (each.kind === 'text' ? each.text : HOLE)))];
}

/** The strings that joining two values may give. */
export function concatenate(left: Value, right: Value): Value {
  const ends = textsOf(right);
  const joined = textsOf(left).flatMap((start) => ends.map((end) => (start + end).replace(HOLE + HOLE, HOLE)));
  return joined.length === 0 || joined.some(({ length }) => length > 300) ? TEXT : union([...joined.map(text), []]);
}

/** A function that computes its result at the first call. */
export function once<T>(compute: () => T): () => T {
  let result: [T] | undefined;
  return () => (result ??= [compute()])[0];
}
