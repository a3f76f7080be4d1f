import type TS from 'typescript';
import { hasUnknownKeys, memberOf, settle } from '../values/members.js';
import { refine } from '../values/refine.js';
import {
  dictionaryOf,
  functionOf,
  HOLE,
  isUnknown,
  once,
  union,
  UNKNOWN,
  type Alternative,
  type Value,
} from '../values/value.js';
import type { Code, Fn } from './code.js';
import { argumentsFor, assignedTo, branchesOf, NO_CALLERS, type Callers } from './origins.js';
import { textsIn } from './strings.js';
import { Types } from './types.js';
import { findWrites, isComputed, type Write } from './writes.js';

const MAX_DEPTH = 40;

/**
 * The values of TypeScript expressions. A value is its declared type together with whatever the code is seen to put
 * there, since an object may have more keys than its type says. Promises and Observables count as what they deliver.
 */
export class Expressions {
  readonly types: Types;
  readonly writes: ReadonlyMap<TS.Node, readonly Write[]>;
  readonly #known = new Map<TS.Node, Value>();
  readonly #active = new Set<TS.Node>();

  constructor(readonly code: Code) {
    this.types = new Types(code);
    this.writes = findWrites(code);
  }

  /** @param callers The calls that parameters stand for. Without one, a parameter stands for all its callers. */
  valueOf(node: TS.Node, callers = NO_CALLERS): Value {
    const known = callers.size === 0 ? this.#known.get(node) : undefined;
    if (known) return known;
    if (this.#active.has(node) || this.#active.size > MAX_DEPTH) return this.#typeOf(node);
    this.#active.add(node);
    const value = this.#evaluate(node, callers);
    this.#active.delete(node);
    if (callers.size === 0) this.#known.set(node, value);
    return value;
  }

  /** What a function returns. Where its declared type says nothing, the returned expressions decide. */
  resultOf(fn: Fn): Value {
    const returned = this.#all(this.code.returnsOf(fn), NO_CALLERS);
    const declared = fn.type ? this.#typeOf(fn.type) : UNKNOWN;
    return hasUnknownKeys(declared) ? returned : refine(declared, returned);
  }

  /** The object that some writes build. */
  written(writes: readonly Write[]): Value {
    return writes.flatMap((write) => {
      if (isComputed(write)) return dictionaryOf([], [], true);
      const value = this.valueOf(write.value);
      return write.keys ? dictionaryOf(write.keys.map((key) => [key, value])) : dictionaryOf([], value);
    });
  }

  /** The writes to the object in a variable or a parameter. */
  writesTo(declaration: TS.Node): Write[] {
    return this.code.referencesTo(declaration).flatMap((reference) => this.writes.get(reference) ?? []);
  }

  #evaluate(node: TS.Node, callers: Callers): Value {
    const { code } = this;
    const { ts } = code;
    const branches = branchesOf(code, node);
    if (branches) return this.#all(branches, callers);
    if (ts.isObjectLiteralExpression(node)) return this.#literal(node, callers);
    if (ts.isPropertyAssignment(node)) return this.valueOf(node.initializer, callers);
    if (ts.isShorthandPropertyAssignment(node)) return this.valueOf(node.name, callers);
    if (ts.isIdentifier(node)) return this.#variable(node, callers);
    if (ts.isPropertyAccessExpression(node)) {
      return refine(this.#typeOf(node), memberOf(this.valueOf(node.expression, callers), node.name.text).value);
    }
    if (code.unwrap(node) !== node) {
      const inner = this.valueOf((node as TS.ParenthesizedExpression).expression, callers);
      const cast = ts.isAssertionExpression(node) ? this.#typeOf(node) : UNKNOWN;
      return isUnknown(cast) ? inner : refine(cast, inner);
    }
    const fn = ts.isCallExpression(node) ? code.functionOf(node.expression) : undefined;
    return fn ? refine(this.#typeOf(node), this.#all(code.returnsOf(fn), NO_CALLERS)) : this.#typeOf(node);
  }

  #variable(name: TS.Identifier, callers: Callers): Value {
    const { code } = this;
    const declared = this.#typeOf(name);
    const declaration = code.declarationOf(name);
    if (!declaration) return declared;
    if (sharesItemType(code, declaration)) return UNKNOWN;
    const writes = this.writesTo(declaration).filter((write) => !write.keys || isComputed(write));
    const withWrites = (value: Value): Value => union([value, this.written(writes)]);
    if (!code.ts.isParameter(declaration)) {
      const assigned = code.ts.isBindingElement(declaration)
        ? this.#destructured(declaration, callers)
        : this.#all(assignedTo(code, declaration) ?? [], callers);
      return withWrites(refine(declared, assigned));
    }
    const isChosen = callers.has(declaration.parent as Fn);
    const origins = argumentsFor(code, declaration, callers);
    const passed = union((origins ?? []).map(({ node }) => this.valueOf(node, callers)));
    // A function that wraps `render` takes any model, and its caller knows which.
    if (!isChosen || !origins || !hasUnknownKeys(declared)) return withWrites(refine(declared, passed));
    return withWrites(union([passed, this.#all(assignedTo(code, declaration) ?? [], callers)]));
  }

  /** A variable of `const { a } = value` or of `const [a] = await Promise.all([...])`. */
  #destructured(element: TS.BindingElement, callers: Callers): Value {
    const { code } = this;
    const { parent: pattern } = element;
    const source = code.ts.isVariableDeclaration(pattern.parent) ? pattern.parent.initializer : undefined;
    if (!source || element.dotDotDotToken) return [];
    if (code.ts.isObjectBindingPattern(pattern)) {
      return memberOf(this.valueOf(source, callers), (element.propertyName ?? element.name).getText()).value;
    }
    const call = code.unwrap(source);
    const list = code.ts.isCallExpression(call) && code.nameOf(call.expression) === 'all' ? call.arguments[0] : call;
    const item = list && code.ts.isArrayLiteralExpression(list) && list.elements[pattern.elements.indexOf(element)];
    return item ? this.valueOf(item, callers) : [];
  }

  #literal({ properties }: TS.ObjectLiteralExpression, callers: Callers): Value {
    const { code } = this;
    const entries = new Map<string, () => Value>();
    const spreads: Value[] = [];
    let isOpen = false;
    for (const member of properties) {
      if (code.ts.isSpreadAssignment(member)) {
        const spread = this.valueOf(member.expression, callers).filter(isObject);
        spreads.push(spread);
        // A spread of unknown keys may replace the values before it.
        if (hasUnknownKeys(spread)) for (const key of entries.keys()) entries.set(key, () => UNKNOWN);
        continue;
      }
      const { name } = member;
      const keys = code.ts.isComputedPropertyName(name) ? textsIn(code, name.expression, callers) : [name.text];
      isOpen ||= keys.some((key) => key.includes(HOLE));
      const value = once(() =>
        code.ts.isMethodDeclaration(member) ? functionOf(UNKNOWN) : this.#entry(member, callers),
      );
      for (const key of keys) entries.set(key, value);
    }
    return [{ kind: 'dictionary', entries, spreads: union(spreads), isOpen }];
  }

  #entry(member: TS.Node, callers: Callers): Value {
    const value = this.valueOf(member, callers);
    // `errors: {}` stands for an object that has keys on other occasions.
    const isEmpty = (each: Alternative): boolean =>
      each.kind === 'dictionary' && each.entries.size + each.spreads.length === 0;
    return value.length > 0 && value.every(isEmpty) ? UNKNOWN : value;
  }

  #all(nodes: readonly TS.Node[], callers: Callers): Value {
    return union(nodes.map((node) => this.valueOf(node, callers)));
  }

  #typeOf(node: TS.Node): Value {
    return settle(this.types.at(node));
  }
}

/**
 * Whether a variable is one of several in `const [a, b] = list`, where the list is no tuple. The compiler gives them
 * all one type, which may be that of another position.
 */
function sharesItemType({ ts, checker }: Code, declaration: TS.Node): boolean {
  if (!ts.isBindingElement(declaration)) return false;
  const { parent: pattern } = declaration;
  if (!ts.isArrayBindingPattern(pattern) || pattern.elements.length < 2) return false;
  const { initializer } = pattern.parent;
  return initializer !== undefined && !checker.getTypeAtLocation(initializer).getProperty('0');
}

/** Whether an alternative can have keys of its own. */
export function isObject({ kind }: Alternative): boolean {
  return kind === 'unknown' || kind === 'dictionary' || kind === 'typed';
}
