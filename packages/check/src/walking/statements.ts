import {
  childrenOf,
  contains,
  loopVariablesOf,
  nameOf,
  type ForNode,
  type MacroNode,
  type Node,
  type NodeWith,
  type SetNode,
} from '#nunjucks';
import { itemsOf, unpackedItemsOf } from '../values/members.js';
import { test } from './conditions.js';
import { macroOf } from './macros.js';
import { PASSED, type Position } from './position.js';
import { LOOP } from './reads.js';

/** Walks a statement that involves no other template. */
export function runStatement(node: Node, position: Position): void {
  const { walk, scope } = position;
  switch (node.typename) {
    case 'Output':
      for (const each of node.children ?? []) if (each.typename !== 'TemplateData') walk.evaluate(each, position);
      return;
    case 'If':
    case 'IfAsync': {
      const { cond, body, else_ } = node as NodeWith<'cond' | 'body'> & { else_: Node | null };
      const { whenTrue, whenFalse } = test(cond, position);
      walk.run(body, whenTrue);
      if (else_) walk.run(else_, whenFalse);
      return;
    }
    case 'Switch': {
      const {
        expr,
        cases,
        default: otherwise,
      } = node as NodeWith<'expr'> & { cases: NodeWith<'cond' | 'body'>[]; default?: Node };
      const { whenTrue, whenFalse } = test(expr, position);
      for (const { cond, body } of cases) {
        walk.evaluate(cond, position);
        walk.run(body, whenTrue);
      }
      if (otherwise) walk.run(otherwise, whenFalse);
      return;
    }
    case 'For':
    case 'AsyncEach':
    case 'AsyncAll':
      return runLoop(node as ForNode, position);
    case 'Set': {
      const { targets, value, body } = node as SetNode;
      const result = walk.evaluate((value ?? body) as Node, position, PASSED);
      for (const target of targets) scope.set(nameOf(target), result, !position.isBranch);
      return;
    }
    case 'Macro': {
      const macro = node as MacroNode;
      return scope.define(nameOf(macro.name), macroOf(macro, position), !position.isBranch);
    }
    case 'CallExtension':
      scope.context.isOpen = true;
      return;
    default:
      for (const each of childrenOf(node)) walk.run(each, position);
  }
}

function runLoop(node: ForNode, position: Position): void {
  const { walk } = position;
  // A loop with `else` expects that there may be nothing to loop over.
  const { value, whenTrue } = node.else_
    ? test(node.arr, position)
    : { value: walk.evaluate(node.arr, position, PASSED), whenTrue: position };
  const scope = position.scope.push('loop');
  const names = loopVariablesOf(node).map(nameOf);
  const turn = (isRepeat: boolean | undefined): void => {
    for (const [index, name] of names.entries()) {
      scope.variables.set(name, names.length === 1 ? itemsOf(value) : unpackedItemsOf(value, index));
    }
    scope.variables.set('loop', LOOP);
    walk.run(node.body, { ...whenTrue, scope, isBranch: false, isRepeat });
  };
  turn(position.isRepeat);
  // A later turn sees what an earlier one has set.
  if (!position.isRepeat && contains(node.body, ({ typename }) => typename === 'Set' || typename === 'CallExtension'))
    turn(true);
  if (node.else_) walk.run(node.else_, { ...position, scope, isBranch: true });
}
