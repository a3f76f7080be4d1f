import type { Library } from '../analysis/library.js';
import type { Callable } from '../internals.js';
import type { Context } from '../rendering/context.js';
import type { Program } from '../rendering/program.js';
import { LibraryContext } from './library-context.js';

/** A compiled template that only defines macros and imports others. */
export class LinkedLibrary {
  /** Whether all that it imports are libraries too, and stateless ones. Known once it has been imported. */
  #imports: 'other' | 'libraries' | 'stateless libraries' | undefined;

  /** `macros` has those that stand alone, and so need only a context as their `this`. */
  constructor(
    private readonly program: Program,
    private readonly library: Library,
    readonly macros: ReadonlyMap<string, Callable>,
  ) {}

  /** The library of a program that has just been imported without an error, if all that it imports are libraries. */
  static of(program: Program, importer: Context): LinkedLibrary | undefined {
    const { library: linked } = program;
    if (!(linked instanceof LinkedLibrary)) return undefined;
    if (linked.#imports === undefined) {
      const imports = linked.library.imports.map((name) => this.of(program.link(name, false, importer), importer));
      if (imports.includes(undefined)) linked.#imports = 'other';
      else linked.#imports = imports.every((each) => each?.isStateless) ? 'stateless libraries' : 'libraries';
    }
    return linked.#imports === 'other' ? undefined : linked;
  }

  /** Nothing can tell one import of it from another. */
  get isStateless(): boolean {
    return this.library.isStateless && this.#imports === 'stateless libraries';
  }

  /** The context of one import. */
  open({ job }: Context): Context {
    return new LibraryContext(this.program, this.library.names, job);
  }
}
