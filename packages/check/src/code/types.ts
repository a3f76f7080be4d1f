import type TS from 'typescript';
import { BOOLEAN, NUMBER, once, text, TEXT, union, UNKNOWN, type Value } from '../values/value.js';
import { findClaimedProperties } from './claims.js';
import type { Code } from './code.js';
import { append } from './syntax-index.js';
import { TypeShape } from './type-shape.js';

/** Turns the compiler's types into values. */
export class Types {
  readonly #values = new Map<TS.Type, Value>();
  #subtypes: Map<TS.Symbol | undefined, TS.Type[]> | undefined;

  /** The properties of the types that describe data from outside. */
  readonly claimedProperties = once(() => findClaimedProperties(this.code));

  constructor(readonly code: Code) {}

  at(node: TS.Node): Value {
    return this.valueOf(this.code.checker.getTypeAtLocation(node));
  }

  valueOf(type: TS.Type): Value {
    let value = this.#values.get(type);
    if (!value) this.#values.set(type, (value = this.#convert(type)));
    return value;
  }

  /** The application's classes and interfaces that directly extend or implement a type. */
  subtypesOf(type: TS.Type): readonly TS.Type[] {
    const { checker, index } = this.code;
    if (!this.#subtypes) {
      this.#subtypes = new Map();
      for (const declaration of index.declarations) {
        for (const base of declaration.heritageClauses?.flatMap(({ types }) => [...types]) ?? []) {
          append(this.#subtypes, checker.getTypeAtLocation(base).getSymbol(), checker.getTypeAtLocation(declaration));
        }
      }
    }
    const symbol = type.getSymbol();
    return (symbol && this.#subtypes.get(symbol)) ?? [];
  }

  #convert(type: TS.Type): Value {
    const { TypeFlags } = this.code.ts;
    const { flags } = type;
    if (type.isUnion()) return union(type.types.map((each) => this.valueOf(each)));
    if (flags & (TypeFlags.Undefined | TypeFlags.Null | TypeFlags.Void | TypeFlags.Never)) return [];
    if (type.isStringLiteral()) return text(type.value);
    if (flags & TypeFlags.StringLike) return TEXT;
    if (flags & TypeFlags.NumberLike) return NUMBER;
    if (flags & TypeFlags.BooleanLike) return BOOLEAN;
    return this.#isOpen(type) ? UNKNOWN : [{ kind: 'typed', shape: new TypeShape(this, type) }];
  }

  /** `any`, `unknown`, `object`, `{}` and type parameters say nothing of a value's keys. */
  #isOpen(type: TS.Type): boolean {
    const { ts, checker } = this.code;
    if (type.isIntersection()) return type.types.some(({ flags }) => flags & ts.TypeFlags.Instantiable);
    if (!(type.flags & ts.TypeFlags.Object) || ['Object', 'SafeString'].includes(type.getSymbol()?.name ?? '')) {
      return true;
    }
    return (
      type.getProperties().length + type.getCallSignatures().length + checker.getIndexInfosOfType(type).length === 0
    );
  }
}
