import type TS from 'typescript';
import type { Code } from './code.js';
import { membersOf } from './literals.js';
import { NO_CALLERS, type Origin } from './origins.js';
import { textsIn } from './strings.js';

/** The options that a call is given. */
export interface Options {
  readonly isComplete: boolean;
  named(...names: string[]): Origin[];
  texts(name: string, fallback: string): string[];
}

export function optionsOf(code: Code, node: TS.Node | undefined): Options {
  const { found, isComplete } = node ? membersOf(code, { node, callers: NO_CALLERS }) : { found: [], isComplete: true };
  const named = (...names: string[]): Origin[] => found.filter(({ key }) => names.includes(key));
  const texts = (name: string, fallback: string): string[] => {
    const given = named(name).flatMap((each) => textsIn(code, each.node, each.callers));
    return given.length > 0 ? given : [fallback];
  };
  return { isComplete, named, texts };
}
