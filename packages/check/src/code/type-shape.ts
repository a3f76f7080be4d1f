import type TS from 'typescript';
import { merge } from '../values/members.js';
import { listOf, MISS, once, OPEN, union, UNKNOWN, type Lookup, type Shape, type Value } from '../values/value.js';
import type { Code } from './code.js';

/** What a shape needs to know of other types. */
interface OtherTypes {
  readonly code: Code;
  valueOf(type: TS.Type): Value;
  subtypesOf(type: TS.Type): readonly TS.Type[];
  claimedProperties(): ReadonlySet<TS.Node>;
}

/** One object type, as a template can read it. */
export class TypeShape implements Shape {
  readonly #members = new Map<string, Lookup>();
  readonly #checker: TS.TypeChecker;

  constructor(
    private readonly types: OtherTypes,
    private readonly type: TS.Type,
  ) {
    this.#checker = types.code.checker;
  }

  get name(): string {
    const name = this.#checker.typeToString(this.type);
    return name.length > 80 ? `${name.slice(0, 76)} ...` : name;
  }

  get isDeclared(): boolean {
    return !((this.type.getSymbol()?.flags ?? 0) & this.types.code.ts.SymbolFlags.ObjectLiteral);
  }

  get isClaimed(): boolean {
    const claimed = this.types.claimedProperties();
    return this.type.getProperties().some(({ declarations }) => declarations?.some((each) => claimed.has(each)));
  }

  get isArray(): boolean {
    return this.type.getNumberIndexType() !== undefined && this.type.getProperty('length') !== undefined;
  }

  keys(): string[] {
    return this.type.getProperties().flatMap(({ name }) => (name.startsWith('__@') ? [] : name));
  }

  member(key: string): Lookup {
    let found = this.#members.get(key);
    if (!found) this.#members.set(key, (found = this.#lookUp(key)));
    return found;
  }

  #lookUp(key: string): Lookup {
    // The value may be of any subtype, and a subtype may narrow a property that its base has.
    const family = new Set([this.type]);
    for (const each of family) for (const subtype of this.types.subtypesOf(each)) family.add(subtype);
    return merge([...family].map((each) => this.#lookUpIn(each, key)));
  }

  #lookUpIn(type: TS.Type, key: string): Lookup {
    const { ts } = this.types.code;
    const property = this.#checker.getPropertyOfType(type, key);
    if (property) return { verdict: 'hit', value: this.#valueOfProperty(property) };
    const index = this.#checker
      .getIndexInfosOfType(type)
      .find(({ keyType }) => !(keyType.flags & ts.TypeFlags.Number) || /^\d+$/.test(key));
    if (index) return { verdict: 'open', value: this.#valueOfIndex(index) };
    return this.#mayHave(type, key) || this.#isBuiltWith(type, key) ? OPEN : MISS;
  }

  /** Whether some object literal fits the type and has this key too. TypeScript allows that, as in `map`'s result. */
  #isBuiltWith(type: TS.Type, key: string): boolean {
    const { code } = this.types;
    const { Optional } = code.ts.SymbolFlags;
    const properties = this.isArray ? [] : type.getProperties();
    return code.propertiesNamed(key).some(({ parent }) => {
      const literal = this.#checker.getTypeAtLocation(parent);
      if (literal.flags & code.ts.TypeFlags.Any) return properties.length > 0;
      const has = ({ name }: TS.Symbol): boolean => literal.getProperty(name) !== undefined;
      return properties.some(has) && properties.every((each) => has(each) || each.flags & Optional);
    });
  }

  #valueOfProperty(property: TS.Symbol): Value {
    const { code } = this.types;
    const declaration = property.valueDeclaration ?? property.declarations?.[0];
    const decorators = declaration && code.decoratorsOf(declaration);
    // class-transformer replaces these values: with what the transform gives, and with the method's result.
    const isExposedMethod = decorators?.has('Expose') && property.flags & code.ts.SymbolFlags.Method;
    if (decorators?.has('Transform') || isExposedMethod) return UNKNOWN;
    return this.types.valueOf(this.#checker.getTypeOfSymbol(property));
  }

  /** Whether the value can have a key at run time that its type does not show. */
  #mayHave(type: TS.Type, key: string, seen = new Set<TS.Type>()): boolean {
    const { code } = this.types;
    if (seen.has(type)) return false;
    seen.add(type);
    if (type.isIntersection()) return type.types.some((each) => this.#mayHave(each, key, seen));
    const symbol = type.getSymbol();
    // Whatever throws an `Error` may add to it, as with `status` and `code`.
    if (symbol?.name === 'Error') return true;
    // Node.js has newer methods than the project's `lib` may declare.
    const builtIn: unknown = Reflect.get(globalThis, this.isArray ? 'Array' : (symbol?.name ?? ''));
    if (typeof builtIn === 'function' && key in Object(builtIn.prototype)) return true;
    return (symbol?.declarations ?? []).some((declaration) => {
      if (code.decoratorsOf(declaration).has('Schema') && MONGOOSE_KEYS.includes(key)) return true;
      const clauses = (declaration as TS.ClassDeclaration).heritageClauses ?? [];
      return clauses
        .filter(({ token }) => token === code.ts.SyntaxKind.ExtendsKeyword)
        .flatMap(({ types }) => types.map((base) => this.#checker.getTypeAtLocation(base)))
        .some((base) => base.flags & code.ts.TypeFlags.Any || this.#mayHave(base, key, seen));
    });
  }

  readonly items = once((): Value | undefined => {
    const element = this.type.getNumberIndexType();
    if (element && this.isArray) return this.#filled(element);
    if (!this.type.getProperties().some(({ name }) => name.startsWith('__@iterator'))) return undefined;
    const [first, second] = this.#typeArguments().map((each) => this.#filled(each));
    const name = this.type.getSymbol()?.name ?? '';
    if (first && second && /^(?:Readonly)?Map$/.test(name)) return listOf(union([first, second]));
    return first && /^(?:Readonly)?Set$|Iter(?:able|ator)$/.test(name) ? first : UNKNOWN;
  });

  readonly anyMember = once((): Value => {
    const indexed = this.#checker.getIndexInfosOfType(this.type).map((index) => this.#valueOfIndex(index));
    if (this.isArray) return union(indexed);
    // A computed key may name a property that only a subtype has.
    if (indexed.length === 0 && this.isDeclared && !this.type.aliasSymbol) return UNKNOWN;
    return union([...indexed, ...this.keys().map((key) => this.member(key).value)]);
  });

  readonly result = once((): Value => {
    const signatures = this.type.getCallSignatures();
    return signatures.length > 0 ? union(signatures.map((each) => this.#filled(each.getReturnType()))) : UNKNOWN;
  });

  readonly awaited = once((): Value | undefined => {
    const isObservable = this.type.getProperty('subscribe') && this.type.getProperty('pipe');
    if (!isObservable && !this.type.getProperty('then')) return undefined;
    const inner = isObservable ? this.#typeArguments()[0] : this.#checker.getAwaitedType(this.type);
    if (!inner || inner === this.type) return UNKNOWN;
    return this.types.valueOf(inner).flatMap((each) => (each.kind === 'typed' && each.shape.awaited()) || each);
  });

  #typeArguments(): readonly TS.Type[] {
    return 'target' in this.type ? this.#checker.getTypeArguments(this.type as TS.TypeReference) : [];
  }

  /** Translations and settings are often declared as dictionaries of strings, although their entries nest. */
  #valueOfIndex({ keyType, type }: TS.IndexInfo): Value {
    const { String } = this.types.code.ts.TypeFlags;
    return keyType.flags & type.flags & String ? UNKNOWN : this.#filled(type);
  }

  /** The items of `[]` have no type, although something may be added later. */
  #filled(type: TS.Type): Value {
    const value = this.types.valueOf(type);
    return value.length > 0 ? value : UNKNOWN;
  }
}

/** What Mongoose adds to the documents of a `@Schema()` class. */
const MONGOOSE_KEYS = ['_id', 'id', '__v', 'createdAt', 'updatedAt'];
