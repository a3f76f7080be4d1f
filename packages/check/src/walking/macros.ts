import { nameOf, signatureOf, type MacroNode } from '#nunjucks';
import { isVendored } from '../templates/template.js';
import { TEXT, UNKNOWN, type Arguments, type Refusal, type Value } from '../values/value.js';
import { testsVariable } from './conditions.js';
import type { Position } from './position.js';
import { Scope } from './scope.js';

/** The value of a `macro` tag, or of the body of a `call` tag. Calling it walks the body with those arguments. */
export function macroOf(node: MacroNode, definedAt: Position): Value {
  const { walk, template, scope: outer } = definedAt;
  const { positional, keywords } = signatureOf(node);
  const parameters = [...positional, ...keywords.map(({ key }) => key)].map(nameOf);
  const isCallBody = node.typename === 'Caller';
  const seen = new Set<string>();

  const run = (argumentFor: (name: string) => Value | undefined, from: Partial<Position>): void => {
    // Within one file, the body of a `call` tag also sees the variables of the macro that it is given to.
    const scope = new Scope(outer.context, 'isolated', isCallBody ? [outer, ...(from.scope ? [from.scope] : [])] : []);
    const inherited = isCallBody ? definedAt : { walk, template, chain: definedAt.chain, isInMacro: true };
    const { isGuarded = false, isUnused = false } = from;
    const flags = {
      isGuarded: isGuarded || (isCallBody && definedAt.isGuarded),
      isUnused: isUnused || (isCallBody && definedAt.isUnused),
    };
    const position: Position = { ...inherited, ...flags, scope };
    const caller = isCallBody ? undefined : argumentFor('caller');
    if (caller) scope.variables.set('caller', caller);
    for (const name of positional.map(nameOf)) scope.variables.set(name, argumentFor(name) ?? []);
    for (const { key, value } of keywords) {
      const fallback = walk.evaluate(value, position);
      scope.variables.set(nameOf(key), argumentFor(nameOf(key)) ?? fallback);
    }
    walk.run(node.body, position);
  };

  const call = (given: Arguments, calledAt?: object): Value => {
    const from = (calledAt ?? {}) as Partial<Position>;
    const argumentFor = (name: string): Value | undefined =>
      given.positional[parameters.indexOf(name)] ?? given.keywords.get(name);
    const key = [
      outer.context.version,
      outer.context.isOpen,
      from.isGuarded,
      from.isUnused,
      ...[...parameters, 'caller'].map((name) => walk.fingerprints.of(argumentFor(name))),
    ].join();
    if (isVendored(template.file) || seen.has(key)) return TEXT;
    seen.add(key);
    walk.visits.visit(node.body, (isExact) => run(isExact ? argumentFor : () => UNKNOWN, from));
    return TEXT;
  };

  if (isCallBody) {
    const ensureWalked = (): void => {
      if (seen.size === 0) call({ positional: parameters.map(() => UNKNOWN), keywords: new Map() });
    };
    return [{ kind: 'callable', call, ensureWalked }];
  }
  if (!isVendored(template.file)) walk.visits.postpone(node.body, () => run(() => [], { isUnused: true }));
  const tests = (parameter: number | string): boolean =>
    testsVariable(node.body, typeof parameter === 'string' ? parameter : (parameters[parameter] ?? ''));
  return [{ kind: 'callable', call, tests, refuses: (given) => refusalOf(nameOf(node.name), parameters, given) }];
}

/** Nunjucks drops these arguments without a word. */
function refusalOf(
  macro: string,
  parameters: readonly string[],
  { positional, keywords }: Arguments,
): Refusal | undefined {
  const keyword = [...keywords.keys()].find((name) => name !== 'caller' && !parameters.includes(name));
  if (keyword !== undefined) {
    return { keyword, message: `Macro '${macro}' has no parameter '${keyword}'.`, candidates: parameters };
  }
  if (positional.length <= parameters.length) return undefined;
  const expected = `${parameters.length} argument${parameters.length === 1 ? '' : 's'}`;
  return { message: `Macro '${macro}' takes ${expected}, but got ${positional.length}.` };
}
