import { keysOf, memberOf, settle } from './members.js';
import { isUnknown, once, union, type Dictionary, type Value } from './value.js';

/** Adds what the code really gives to a declared type. Where the code gives `any`, the declaration is trusted. */
export function refine(declared: Value, actual: Value): Value {
  if (isUnknown(declared)) return declared;
  const seen = actual.flatMap((each) => {
    if (each.kind === 'unknown') return [];
    return each.kind === 'dictionary' ? refineLiteral(declared, each) : each;
  });
  return union([declared, seen]);
}

function refineLiteral(declared: Value, literal: Dictionary): Dictionary {
  // Behind a spread of `any`, each declared key would be `any` too.
  const keys = new Set([...literal.entries.keys(), ...(literal.spreads.length > 0 ? keysOf(declared) : [])]);
  const entryOf = (key: string): Value => {
    const { verdict, value } = memberOf(declared, key);
    const actual = memberOf([literal], key).value;
    return verdict === 'hit' ? refine(settle(value), actual) : actual;
  };
  return { ...literal, isRefined: true, entries: new Map([...keys].map((key) => [key, once(() => entryOf(key))])) };
}
