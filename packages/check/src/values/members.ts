import {
  functionOf,
  listOf,
  MISS,
  NUMBER,
  OPEN,
  TEXT,
  union,
  UNKNOWN,
  type Alternative,
  type Dictionary,
  type Lookup,
  type Value,
} from './value.js';

const PROTOTYPES = {
  text: String.prototype,
  number: Number.prototype,
  boolean: Boolean.prototype,
  list: Array.prototype,
  callable: Function.prototype,
};

/** Reads a key. One alternative that has it is enough. */
export function memberOf(value: Value, key: string): Lookup {
  return merge(value.map((each) => memberOfOne(each, key)));
}

/** The best verdict of several, with all their values. */
export function merge(lookups: readonly Lookup[]): Lookup {
  if (lookups.length === 1) return lookups[0] as Lookup;
  const verdict = (['hit', 'open', 'miss'] as const).find((each) => lookups.some(({ verdict }) => verdict === each));
  return { verdict: verdict ?? 'none', value: union(lookups.map(({ value }) => value)) };
}

function memberOfOne(owner: Alternative, key: string): Lookup {
  switch (owner.kind) {
    case 'unknown':
      return OPEN;
    case 'dictionary':
      return entryOf(owner, key);
    case 'typed': {
      const found = owner.shape.member(key);
      return owner.helper ? { ...found, value: asHelper(found.value, `${owner.helper}.${key}`) } : found;
    }
    default:
      return builtInMemberOf(owner, key);
  }
}

function entryOf({ entries, spreads, isOpen, isRefined, others = UNKNOWN }: Dictionary, key: string): Lookup {
  const own = entries.get(key);
  const spread = memberOf(spreads, key);
  if (own)
    return { verdict: 'hit', value: spread.verdict === 'hit' && !isRefined ? union([own(), spread.value]) : own() };
  if (spread.verdict === 'hit' || spread.verdict === 'open') return spread;
  if (isOpen) return { verdict: 'open', value: others };
  return key in Object.prototype ? OPEN : MISS;
}

function builtInMemberOf(
  owner: Extract<Alternative, { kind: keyof typeof PROTOTYPES | 'scalar' }>,
  key: string,
): Lookup {
  const { kind } = owner;
  const hit = (value: Value): Lookup => ({ verdict: 'hit', value });
  if (/^\d+$/.test(key)) return { verdict: 'open', value: itemsOf([owner]) };
  if (!(key in PROTOTYPES[kind === 'scalar' ? owner.name : kind])) {
    // The output of a macro or of `safe` keeps its text in `val`.
    return kind === 'text' && key === 'val' ? OPEN : MISS;
  }
  if (key === 'length') return hit(NUMBER);
  if (kind === 'text' && key === 'split') return hit(functionOf(listOf(TEXT)));
  return hit(UNKNOWN);
}

/** Marks a value as one of this library's helpers. */
export function asHelper(value: Value, helper: string): Value {
  return value.map((each) => (each.kind === 'typed' ? { ...each, helper } : each));
}

/** The keys that a value is known to have, for suggestions. */
export function keysOf(value: Value): string[] {
  return value.flatMap((each) => {
    if (each.kind === 'typed') return each.shape.keys();
    if (each.kind === 'dictionary') return [...each.entries.keys(), ...keysOf(each.spreads)];
    if (each.kind === 'unknown') return [];
    return Object.getOwnPropertyNames(PROTOTYPES[each.kind === 'scalar' ? each.name : each.kind]);
  });
}

/** Whether a value may have keys that are not known. */
export function hasUnknownKeys(value: Value): boolean {
  return memberOf(value, 'no key has this name').verdict === 'open';
}

/** Whether a value may be data from outside, or a copy of such data. */
export function isClaimed(value: Value): boolean {
  return value.some((each) =>
    each.kind === 'typed' ? each.shape.isClaimed : each.kind === 'dictionary' && isClaimed(each.spreads),
  );
}

/** What `for item in value` gives. */
export function itemsOf(value: Value): Value {
  return union(
    value.map((each) => {
      if (each.kind === 'list') return each.items;
      if (each.kind === 'text') return TEXT;
      return (each.kind === 'typed' && each.shape.items()) || UNKNOWN;
    }),
  );
}

/** What `value[key]` gives for a key that is not known. */
export function anyMemberOf(value: Value): Value {
  return union(
    value.map((each) => {
      if (each.kind === 'typed') return each.shape.anyMember();
      if (each.kind !== 'dictionary') return itemsOf([each]);
      if (each.isOpen) return each.others ?? UNKNOWN;
      return union([...[...each.entries.values()].map((entry) => entry()), anyMemberOf(each.spreads)]);
    }),
  );
}

/** What the variable at `index` gets in `for a, b in value`: a part of each item, or an object's key or value. */
export function unpackedItemsOf(value: Value, index: number): Value {
  return union(
    value.map((each) => {
      const isObject = each.kind === 'dictionary' || (each.kind === 'typed' && !each.shape.items());
      if (isObject) return index === 0 ? TEXT : anyMemberOf([each]);
      return memberOf(itemsOf([each]), String(index)).value;
    }),
  );
}

/** The value once its promises and Observables have delivered. */
export function settle(value: Value): Value {
  return union(value.map((each) => (each.kind === 'typed' && each.shape.awaited()) || [each]));
}

/** The value's type, for a message. */
export function describe(value: Value): string {
  const names = [...new Set(value.map(describeOne))];
  return names.length > 3 ? `${names.slice(0, 3).join(' | ')} | ...` : names.join(' | ');
}

function describeOne(each: Alternative): string {
  if (each.kind === 'typed') return each.helper ?? each.shape.name;
  if (each.kind === 'scalar') return each.name;
  if (each.kind !== 'dictionary')
    return { unknown: 'unknown', text: 'string', list: 'array', callable: 'macro' }[each.kind];
  const keys = [...new Set(keysOf([each]))];
  return keys.length === 0 ? '{}' : `{ ${[...keys.slice(0, 6), ...(keys.length > 6 ? ['...'] : [])].join(', ')} }`;
}
