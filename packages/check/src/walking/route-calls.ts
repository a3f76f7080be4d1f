import { textOf, type Node, type NodeWith } from '#nunjucks';
import { memberOf } from '../values/members.js';
import { HOLE, textsOf, type Arguments, type Value } from '../values/value.js';
import type { Position } from './position.js';

/** Checks the route that `route(name, …)` or `form.of(name)` names, and that `route` fills its variables. */
export function checkRoute(
  call: NodeWith<'args'>,
  callee: Value,
  given: Arguments,
  { walk, template }: Position,
): void {
  const helper = callee.flatMap((each) => (each.kind === 'typed' && each.helper) || [])[0];
  const [at] = call.args.children ?? [];
  if (!at || (helper !== 'route' && helper !== 'form.of')) return;

  const { routes, untypedKeys } = walk.application;
  const variables = given.keywords.get('variables') ?? given.positional[1];
  const has = (name: string): boolean =>
    given.keywords.has(name) ||
    (variables !== undefined && (memberOf(variables, name).verdict !== 'miss' || untypedKeys.has(name)));
  for (const name of textsOf(given.positional[0] ?? [])) {
    const problem = name.includes(HOLE)
      ? undefined
      : (routes.problemWith(name) ?? (helper === 'route' ? routes.missingVariable(name, has) : undefined));
    walk.ledger.use(
      template,
      call,
      problem === undefined ? undefined : { at, word: wordOf(at), message: () => problem },
    );
  }
}

function wordOf(node: Node): string {
  return textOf(node) ?? (typeof node.value === 'string' ? node.value : '');
}
