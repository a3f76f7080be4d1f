import { OPEN, union, type Lookup, type Value } from '../values/value.js';

/** The variables that a template is given from outside. */
export interface Given {
  /** `false` for a template that is imported without context. */
  readonly hasModel: boolean;
  lookUp(name: string): Lookup;
  names(): string[];
}

/** Nunjucks' context: what was given, and what the top level has set. Macros see only this and their parameters. */
export class Context {
  /** Counts the changes, so that a macro is walked again after one. */
  version = 0;

  constructor(
    readonly given: Given,
    readonly variables = new Map<string, Value>(),
    /** Something unseen may have set any variable. */
    public isOpen = false,
  ) {}

  set(name: string, value: Value): void {
    if (this.variables.get(name) !== value) this.version++;
    this.variables.set(name, value);
  }

  /** The context of an included template, whose changes stay its own. */
  copy(): Context {
    return new Context(this.given, new Map(this.variables), this.isOpen);
  }
}

/**
 * - `top`: a template's top level, whose variables go to the context too.
 * - `isolated`: a block or a macro, whose `set` does not reach the scopes around it.
 * - `loop`: a loop, whose `set` changes an outer variable if there is one.
 */
type ScopeKind = 'top' | 'isolated' | 'loop';

/** One of Nunjucks' frames. */
export class Scope {
  readonly variables = new Map<string, Value>();

  /** @param outer The scopes whose variables show here, nearest first. */
  constructor(
    readonly context: Context,
    private readonly kind: ScopeKind,
    private readonly outer: readonly Scope[] = [],
  ) {}

  push(kind: ScopeKind): Scope {
    return new Scope(this.context, kind, [this]);
  }

  lookUp(name: string): Lookup {
    const { context } = this;
    const value = this.#ownerOf(name)?.variables.get(name) ?? context.variables.get(name);
    if (value) return { verdict: 'hit', value };
    const given = context.given.lookUp(name);
    return context.isOpen && given.verdict === 'miss' ? OPEN : given;
  }

  /** @param isCertain `false` in a branch, where the variable may also keep its value. */
  set(name: string, value: Value, isCertain: boolean): void {
    const owner = (this.kind === 'loop' && this.#ownerOf(name)) || this;
    // Nunjucks looks further out when a variable is undefined.
    const replaces = isCertain && owner === this && value.length > 0;
    const all = replaces ? value : union([this.lookUp(name).value, value]);
    owner.variables.set(name, all);
    if (this.kind === 'top') this.context.set(name, all);
  }

  /** Defines a macro or an import, which the template's macros see too. */
  define(name: string, value: Value, isCertain: boolean): void {
    const all = isCertain ? value : union([this.variables.get(name) ?? [], value]);
    this.variables.set(name, all);
    this.context.set(name, all);
  }

  /** Every variable in sight, for suggestions. */
  names(): string[] {
    const { variables, given } = this.context;
    return [...this.#chain().flatMap((scope) => [...scope.variables.keys()]), ...variables.keys(), ...given.names()];
  }

  #ownerOf(name: string): Scope | undefined {
    return this.variables.has(name) ? this : this.#chain().find(({ variables }) => variables.has(name));
  }

  #all: Scope[] | undefined;

  #chain(): Scope[] {
    return (this.#all ??= [...new Set([this, ...this.outer.flatMap((scope) => scope.#chain())])]);
  }
}
