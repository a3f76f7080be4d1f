import { nameIfSymbol, nameOf, textOf, type Node, type NodeWith } from '#nunjucks';
import { itemsOf } from '../values/members.js';
import { listOf, TEXT, union, UNKNOWN, type Arguments, type Refusal, type Value } from '../values/value.js';
import { test } from './conditions.js';
import { NEEDED, PASSED, type Position, type Use } from './position.js';
import { readMember, readVariable } from './reads.js';
import { checkRoute } from './route-calls.js';

type CallNode = NodeWith<'name' | 'args'>;

/** The value of `name(args)`. A macro is walked with the arguments of this call. */
export function evaluateCall(call: CallNode, position: Position, use: Use): Value {
  const { walk } = position;
  if (nameIfSymbol(call.name) === 'super' && position.block !== undefined) {
    walk.runSuper(position);
    return TEXT;
  }
  const { callee, owner, method } = evaluateCallee(call.name, position);
  const given = evaluateArguments(call.args, position, use.kind === 'tested' ? use : PASSED, callee);
  checkArguments(call, callee, given, position);
  checkRoute(call, callee, given, position);

  const ofArray = owner && method !== undefined ? callArrayMethod(owner, method, given) : undefined;
  const results = callee.map((each) => {
    if (each.kind === 'callable') return each.call(given, position);
    if (!ofArray && !(each.kind === 'typed' && each.helper)) given.positional.forEach(release);
    return each.kind === 'typed' ? each.shape.result() : UNKNOWN;
  });
  // The body of a `call` tag is walked even if the macro is not.
  if (isCallTag(call))
    for (const body of given.keywords.get('caller') ?? []) if (body.kind === 'callable') body.ensureWalked?.();
  return ofArray ?? union(results);
}

function isCallTag({ args }: CallNode): boolean {
  return keywordsOf(args).some(({ value }) => value.typename === 'Caller');
}

/** Calling what is missing throws, so a callee is needed even in a condition. */
function evaluateCallee(node: Node, position: Position): { callee: Value; owner?: Value; method?: string } {
  if (node.typename === 'Symbol') return { callee: readVariable(node, position, NEEDED, true) };
  const { target, val } = node as NodeWith<'target' | 'val'>;
  const method = node.typename === 'LookupVal' ? textOf(val) : undefined;
  if (method === undefined) return { callee: position.walk.evaluate(node, position) };
  const owner = position.walk.evaluate(target, position);
  return { callee: readMember(owner, method, val, position, NEEDED), owner, method };
}

export function evaluateArguments(args: Node, position: Position, use: Use, callee: Value = []): Arguments {
  const evaluate = (node: Node, parameter: number | string): Value => {
    // A variable is optional if the macro tests it. Few are missing, so few macros need to be searched.
    const isMissing = node.typename === 'Symbol' && position.scope.lookUp(nameOf(node)).verdict === 'miss';
    const isTested = isMissing && callee.some((each) => each.kind === 'callable' && each.tests?.(parameter));
    return isTested ? test(node, position, use).value : position.walk.evaluate(node, position, use);
  };
  return {
    positional: positionalOf(args).map(evaluate),
    keywords: new Map(
      keywordsOf(args).map(({ key, value }) => [String(key.value), evaluate(value, String(key.value))]),
    ),
  };
}

function positionalOf({ children = [] }: Node): Node[] {
  return children.filter(({ typename }) => typename !== 'KeywordArgs');
}

function keywordsOf({ children = [] }: Node): readonly NodeWith<'key' | 'value'>[] {
  return (children.find(({ typename }) => typename === 'KeywordArgs')?.children ?? []) as NodeWith<'key' | 'value'>[];
}

function checkArguments(call: CallNode, callee: Value, given: Arguments, { walk, template }: Position): void {
  const refusals = callee.map((each) => (each.kind === 'callable' ? each.refuses?.(given) : undefined));
  if (!refusals.some(Boolean) && !callee.some(({ kind }) => kind === 'callable' || kind === 'unknown')) return;
  const refusal: Refusal | undefined = refusals.every(Boolean) ? refusals[0] : undefined;
  const keyword = keywordsOf(call.args).find(({ key }) => key.value === refusal?.keyword)?.key;
  const at = keyword ?? (call.name.typename === 'LookupVal' ? (call.name as NodeWith<'val'>).val : call.name);
  walk.ledger.use(
    template,
    call.args,
    refusal && {
      at,
      word: String(at.value),
      message: () => refusal.message,
      candidates: () => refusal.candidates ?? [],
    },
  );
}

/** Templates build lists with `push` and `concat`, and what they add may be of any type. */
function callArrayMethod(owner: Value, method: string, { positional }: Arguments): Value | undefined {
  const arrays = owner.filter((each) => each.kind === 'list' || (each.kind === 'typed' && each.shape.isArray));
  if (arrays.length === 0) return undefined;
  if (method === 'concat') return listOf(union([itemsOf(owner), ...positional.map(flatten)]));
  if (!/^(?:push|unshift|splice|append|insert)$/.test(method)) return undefined;
  const added = /^(?:push|unshift)$/.test(method) ? union(positional) : UNKNOWN;
  for (const each of arrays) {
    if (each.kind === 'list') each.items = union([each.items, added]);
  }
  return UNKNOWN;
}

function flatten(value: Value): Value {
  return union(
    value.map((each) =>
      each.kind === 'list' || (each.kind === 'typed' && each.shape.isArray) ? itemsOf([each]) : [each],
    ),
  );
}

/** Notes that a template's literal was handed to the application's code, which may add to it. */
export function release(value: Value): void {
  for (const each of value) {
    if (each.kind === 'list') each.items = union([each.items, UNKNOWN]);
    if (each.kind === 'dictionary' && each.isOfTemplate) each.isOpen = true;
  }
}
