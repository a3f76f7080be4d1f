import { childrenOf, nameOf, type MacroNode, type Node, type NodeWith } from '#nunjucks';
import { anyMemberOf } from '../values/members.js';
import {
  BOOLEAN,
  concatenate,
  dictionaryOf,
  listOf,
  NUMBER,
  text,
  TEXT,
  union,
  UNKNOWN,
  type Value,
} from '../values/value.js';
import { evaluateArguments, evaluateCall, release } from './calls.js';
import { hasFallback, test } from './conditions.js';
import { builtInResult } from './filters.js';
import { macroOf } from './macros.js';
import { NEEDED, PASSED, type Position, type Use } from './position.js';
import { readMember, readVariable } from './reads.js';

type Operands = NodeWith<'left' | 'right' | 'target' | 'val' | 'cond' | 'body' | 'name' | 'args'> & {
  readonly else_: Node | null;
};

/** The value of a template's expression. Each read on the way goes in the ledger. */
export function evaluate(node: Node, position: Position, use: Use = NEEDED): Value {
  const { left, right, target, val, cond, body, else_, children = [] } = node as Operands;
  const inner = (each: Node, how = use): Value => evaluate(each, position, how);
  // An operator needs its operands, unless the whole is only tested.
  const operand = use.kind === 'tested' ? use : NEEDED;
  const stored = use.kind === 'tested' ? use : PASSED;
  switch (node.typename) {
    case 'Literal':
    case 'TemplateData':
      return literalOf(node.value);
    case 'Symbol':
      return readVariable(node, position, use);
    case 'LookupVal': {
      const owner = inner(target);
      if (val.typename === 'Literal' && typeof val.value === 'string')
        return readMember(owner, val.value, val, position, use);
      inner(val, operand);
      return anyMemberOf(owner);
    }
    case 'Group':
      return children.map((each) => inner(each)).at(-1) ?? [];
    case 'Array':
      return listOf(union(children.map((each) => inner(each, stored))));
    case 'Dict': {
      const pairs = children as readonly NodeWith<'key' | 'value'>[];
      const literal = dictionaryOf(pairs.map(({ key, value }) => [String(key.value), inner(value, stored)]));
      return literal.map((each) => ({ ...each, isOfTemplate: true }));
    }
    case 'Or': {
      const { value, whenFalse } = test(left, position, use);
      return union([value, evaluate(right, whenFalse, use)]);
    }
    case 'And':
      return evaluate(right, test(left, position, use).whenTrue, use);
    case 'InlineIf': {
      const { whenTrue, whenFalse } = test(cond, position);
      return union([evaluate(body, whenTrue, use), else_ ? evaluate(else_, whenFalse, use) : []]);
    }
    case 'Not':
      test(target, position, use);
      return BOOLEAN;
    case 'Is':
      test(left, position, use);
      if (right.typename === 'FunCall') evaluateArguments((right as Operands).args, position, operand);
      return BOOLEAN;
    case 'In':
      test(left, position, use);
      // Nunjucks throws if there is nothing to search in.
      inner(right, NEEDED);
      return BOOLEAN;
    case 'Compare':
      for (const each of childrenOf(node)) test(each, position, use);
      return BOOLEAN;
    case 'Concat':
      return concatenate(inner(left, operand), inner(right, operand));
    case 'Add': {
      const operands = [inner(left, operand), inner(right, operand)] as const;
      if (operands.some((value) => value.some(({ kind }) => kind === 'text'))) return concatenate(...operands);
      return operands.flat().every(({ kind }) => kind === 'scalar') ? NUMBER : UNKNOWN;
    }
    case 'Filter':
      return evaluateFilter(node as Operands, position, operand);
    case 'FunCall':
      return evaluateCall(node as Operands, position, use);
    case 'Caller':
      return macroOf(node as MacroNode, position);
    case 'Capture':
      position.walk.run(body, position);
      return TEXT;
    default:
      for (const each of childrenOf(node)) inner(each, operand);
      return /^(?:Sub|Mul|Div|FloorDiv|Mod|Pow|Neg|Pos)$/.test(node.typename) ? NUMBER : UNKNOWN;
  }
}

function literalOf(value: unknown): Value {
  if (typeof value === 'string') return text(value);
  if (typeof value === 'number') return NUMBER;
  if (typeof value === 'boolean') return BOOLEAN;
  return value === null ? [] : UNKNOWN;
}

function evaluateFilter({ name, args }: Operands, position: Position, use: Use): Value {
  const filter = nameOf(name);
  const [input, ...rest] = args.children ?? [];
  const own = position.walk.application.additions.filters.get(filter);
  const value = input && (hasFallback(filter) ? test(input, position, use).value : evaluate(input, position, use));
  const { positional } = evaluateArguments({ ...args, children: rest }, position, use);
  const all = [value ?? [], ...positional];
  const builtIn = own ? undefined : builtInResult(filter, all);
  if (!builtIn) all.forEach(release);
  return builtIn ?? own ?? UNKNOWN;
}
