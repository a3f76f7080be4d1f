import type { Expressions } from '../code/expressions.js';
import { optionsOf } from '../code/options.js';
import { textsIn } from '../code/strings.js';
import { keysOf, memberOf } from '../values/members.js';

/** Functions of ORMs that add a property, which their first argument names. */
const MAPPERS = ['virtual', 'loadRelationCountAndMap', 'loadRelationIdAndMap'].concat(
  ['leftJoin', 'innerJoin'].flatMap((join) => [`${join}AndMapOne`, `${join}AndMapMany`]),
);

/**
 * The keys that the application puts on objects whose types do not declare them, as in `(book as any).rank = 1` or
 * `@Expose({ name: 'rank' })`. No type says where such a key ends up, so a read of one is never an error.
 */
export function findUntypedKeys(expressions: Expressions): Set<string> {
  const { code, types } = expressions;
  const written = [...expressions.writes].flatMap(([owner, writes]) => {
    const name = code.nameOf(owner);
    // These are layers, whose keys are variables and nothing else.
    if (name === 'locals' || name === 'globals') return [];
    const declared = name === 'prototype' ? [] : types.at(owner);
    return writes
      .flatMap(({ keys, value }) => keys ?? keysOf(expressions.valueOf(value)))
      .filter((key) => memberOf(declared, key).verdict !== 'hit');
  });
  const renamed = code.callsOf('Expose').flatMap((call) => optionsOf(code, call.arguments?.[0]).texts('name', ''));
  const mapped = code
    .callsOf(...MAPPERS, 'setVariable')
    .flatMap((call) => textsIn(code, call.arguments?.[0]))
    .map((path) => path.slice(path.lastIndexOf('.') + 1));
  return new Set([...written, ...renamed, ...mapped]);
}
