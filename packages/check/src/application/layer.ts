import type TS from 'typescript';
import { isObject, type Expressions } from '../code/expressions.js';
import { NO_CALLERS, originsOf } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import { dictionaryOf, HOLE, type Value } from '../values/value.js';

/** Variables that templates get from somewhere other than their handler, with the code that gives them. */
export interface Layer {
  readonly node: TS.Node;
  readonly value: Value;
}

/** Calls such as `app.setLocal(name, value)`. */
export function setBy(expressions: Expressions, method: string): Layer[] {
  return expressions.code.callsOf(method).map((call) => {
    const [key, value] = call.arguments ?? [];
    return namesLayer(call, textsIn(expressions.code, key), value ? expressions.valueOf(value) : []);
  });
}

/** Writes to an object of one of these names, as in `res.locals.user = user`, also through variables and parameters. */
export function writtenTo(expressions: Expressions, ...names: string[]): Layer[] {
  const { code } = expressions;
  const isMeant = (node: TS.Node): boolean => {
    const name = code.nameOf(node);
    // `result.model` is a page's model. A variable of that name is one handler's, and `this.model` is anything.
    return names.includes(name) && (name === 'locals' || /^(?!this\.\w+$).*\./s.test(node.getText()));
  };
  return [...expressions.writes].flatMap(([owner, writes]) => {
    const passed = new Set<TS.Node>();
    originsOf(code, owner, NO_CALLERS, passed);
    return [...passed].some(isMeant) ? { node: owner, value: expressions.written(writes) } : [];
  });
}

/** The keys of the object that an expression gives. */
export function objectLayer(expressions: Expressions, node: TS.Node): Layer {
  return { node, value: expressions.valueOf(node).filter(isObject) };
}

/** Some names with one value. A name with a hole stands for any. */
export function namesLayer(node: TS.Node, names: readonly string[], value: Value): Layer {
  const isOpen = names.some((name) => name.includes(HOLE));
  return {
    node,
    value: dictionaryOf(
      names.map((name) => [name, value]),
      [],
      isOpen,
    ),
  };
}
