import type { Library } from '../analysis/library.js';
import type { Callable } from '../internals.js';
import type { Context } from '../rendering/context.js';
import type { Program } from '../rendering/program.js';
import { LibraryContext } from './library-context.js';

/** A compiled template that only defines macros and imports others. */
export class LinkedLibrary {
  /** What kind of templates this library imports. It is known after the library's first import. */
  #imports: 'other' | 'libraries' | 'stateless libraries' | undefined;

  /** `macros` has the stand-alone macros, which need only a context as their `this`. */
  constructor(
    private readonly program: Program,
    private readonly library: Library,
    readonly macros: ReadonlyMap<string, Callable>,
  ) {}

  /** The library of a program that was just imported, or `undefined` if it or one of its imports is not a library. */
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

  /** Whether no macro of this library or of its imports can change a context, so that imports can share one. */
  get isStateless(): boolean {
    return this.library.isStateless && this.#imports === 'stateless libraries';
  }

  /** Creates the context for one import. */
  open({ job }: Context): Context {
    return new LibraryContext(this.program, this.library.names, job);
  }
}
