import { setValue, type Model, type TemplateJob } from '#core';
import type { Callable, Callback } from '../internals.js';
import type { Context } from '../rendering/context.js';
import type { Program } from '../rendering/program.js';
import { LinkedLibrary } from './linked-library.js';

/** What an import remembers about a library after its first run. */
interface Linked {
  readonly library: LinkedLibrary;
  /** The imported names. */
  readonly names: readonly string[];
  /** For each name, its stand-alone macro, or `undefined` if the library's top level has to run to define it. */
  readonly macros: readonly (Callable | undefined)[];
}

/**
 * One `import` or `from` tag with a literal name and without context.
 *
 * Nunjucks runs the imported template each time. A library always defines the same macros, so after the first time
 * they are only bound to a new context. As in Nunjucks, each import has its own context, so nothing that a macro or
 * filter stores there reaches another import or request. A stateless library shares one context for a whole page.
 */
export class LinkedImport {
  #linked: Linked | undefined;
  /** The bound macros of a stateless library, kept while the page `#sharedBy` is rendering. */
  #shared: unknown[] | undefined;
  #sharedBy: TemplateJob | undefined;
  readonly #release = (): void => (this.#shared = this.#sharedBy = undefined);

  /**
   * `names` are those of a `from` tag, which gets a value for each. An `import` tag gets one object with all exports.
   */
  constructor(
    private readonly importer: Program,
    private readonly template: string,
    private readonly names?: readonly string[],
  ) {}

  /** Hands the imported values to the rest of the template. */
  run(context: Context, proceed: Callback<unknown[]>): void {
    const linked = this.#linkedFor(context);
    if (linked) proceed(null, this.#bind(linked, context));
    else this.#runTemplate(context, proceed);
  }

  /** Returns the imported values, for a tag that cannot or need not wait. */
  now(context: Context): unknown[] {
    const linked = this.#linkedFor(context);
    return linked ? this.#bind(linked, context) : this.#runTemplateNow(context);
  }

  #linkedFor({ env }: Context): Linked | undefined {
    return env === this.importer.toolchain.env ? this.#linked : undefined;
  }

  #bind(linked: Linked, importer: Context): unknown[] {
    const { names, library } = linked;
    let values = this.#sharedBy === importer.job ? this.#shared : undefined;
    if (values === undefined) {
      values = bindMacros(linked, library.open(importer));
      if (library.isStateless && this.importer.toolchain.execution.whenIdle(this.#release)) {
        this.#sharedBy = importer.job;
        this.#shared = values;
      }
    }
    if (this.names) return values;
    const exported: Model = {};
    for (let i = 0; i < names.length; i++) setValue(exported, names[i] as string, values[i]);
    return [exported];
  }

  #runTemplateNow(context: Context): unknown[] {
    let result: unknown[] | undefined;
    this.#runTemplate(context, (_, values) => (result = values));
    return result ?? this.importer.toolchain.execution.cannotWait();
  }

  #runTemplate(context: Context, proceed: Callback<unknown[]>): void {
    const { env, execution, keepsLinks } = this.importer.toolchain;
    const program = this.importer.link(this.template, false, context);
    program.importedBy(context).getExported((error, exported = {}) => {
      if (error) execution.raise(error);
      const values = this.names ? pickExports(exported, this.names) : [exported];
      const library = keepsLinks && context.env === env ? LinkedLibrary.of(program, context) : undefined;
      if (library) {
        const names = this.names ?? Object.keys(exported);
        const macros = names.map((name) => library.macros.get(name));
        this.#linked = { library, names, macros };
      }
      proceed(null, values);
    });
  }
}

function bindMacros({ names, macros }: Linked, context: Context): unknown[] {
  const values = new Array<unknown>(macros.length);
  for (let i = 0; i < macros.length; i++) values[i] = macros[i]?.bind(context) ?? context.lookup(names[i] as string);
  return values;
}

/** The values of the names that `from … import` asks for. */
export function pickExports(exported: Model, names: readonly string[]): unknown[] {
  return names.map((name) => {
    if (!Object.hasOwn(exported, name)) throw new Error(`cannot import '${name}'`);
    return exported[name];
  });
}
