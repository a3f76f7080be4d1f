import { templateFailure, type Model, type TemplateJob } from '#core';
import {
  outermostBlocks,
  parseTemplate,
  type Callback,
  type Environment,
  type Frame,
  type Node,
  type Runtime,
} from '../internals.js';
import type { ParsedTemplate } from './code-writer.js';
import { Context, type Blocks, type RenderFunction } from './context.js';
import type { Execution } from './execution.js';
import type { Trail } from './trail.js';
import { findSyntaxPlace } from './syntax-place.js';

const MAX_DEPTH = 1000;
const MAX_LINKS = 256;

/** A way to compile templates, with the helpers that its code calls. */
export interface Backend {
  readonly runtime: Runtime;
  /** The body of a function that takes `$run`, `$self` and `$runtime`, and returns the template's functions. */
  readonly generate: (template: ParsedTemplate) => string;
  /** Whether the environment has changed so that the generated code is no longer valid. */
  readonly isOutdated?: () => boolean;
}

/** What an `extends`, `include` or `import` tag asks for. */
export interface Link {
  readonly name: unknown;
  readonly parentFile: string;
  readonly ignoreMissing: boolean;
  readonly context: Context;
}

/** What the programs of one environment share. */
export interface Toolchain extends Backend {
  readonly env: Environment;
  readonly execution: Execution;
  /** Whether the program that a name resolves to may be cached, which is so unless templates are reloaded. */
  readonly keepsLinks: boolean;
  link(link: Link): Program;
}

/** What Nunjucks' code for `import` calls: with only a callback, or `with context`. */
interface Importable {
  getExported(first: Callback<Model> | Model, frame?: Frame, last?: Callback<Model>): void;
}

/**
 * A compiled template. It stands in for Nunjucks' `Template`, whose method names generated code still calls, because
 * `Template` copies the model, wraps errors in text, and lets an error in an async continuation end the process.
 */
export class Program {
  readonly blocks: Blocks | undefined;
  /** For a template that only defines macros, optimized code stores its `LinkedLibrary` here. */
  library: object | undefined;

  readonly #root: RenderFunction;
  readonly #links = new Map<unknown, Program>();

  constructor(
    readonly file: string,
    readonly source: string,
    readonly toolchain: Toolchain,
  ) {
    try {
      const tree = parseTemplate(source, toolchain.env);
      const { root, ...functions } = this.#compile(tree);
      const blocks = Object.entries(functions).map(([key, block]) => [key.slice('b_'.length), block] as const);
      this.#root = root;
      this.blocks = blocks.length > 0 ? Object.fromEntries(blocks) : undefined;
      for (const [name, outermost] of outermostBlocks(tree)) Object.assign(this.blocks?.[name] ?? {}, { outermost });
    } catch (error) {
      const { lineno, colno } = (error ?? {}) as { lineno?: number; colno?: number };
      throw templateFailure(error, {
        file,
        ...(lineno ? { line: lineno, column: colno } : findSyntaxPlace(source, toolchain.env)),
        templates: toolchain.execution.tagsToHere(),
      });
    }
  }

  /** Renders this template as a page. */
  render(job: TemplateJob): string | Promise<string> {
    const { env, execution } = this.toolchain;
    return execution.run(this.file, (done) =>
      this.start(new Context(env, job, this.blocks).withModel(), undefined, done),
    );
  }

  /** Runs this template's top level, in a frame of its own unless one is given. */
  start(context: Context, frame: Frame | undefined, done: Callback): void {
    const { env, runtime } = this.toolchain;
    frame ??= new runtime.Frame();
    frame.topLevel = true;
    this.rootRenderFunc(env, context, frame, runtime, done);
  }

  /** The template that this one names in `extends`, `include` or `import`. */
  link(name: unknown, ignoreMissing: boolean, context: Context): Program {
    const { toolchain } = this;
    // Under `debug`, every rendering must report each file that it uses, so nothing is cached.
    const mayRemember = toolchain.keepsLinks && context.env === toolchain.env && !context.job.debug;
    let program = mayRemember ? this.#links.get(name) : undefined;
    if (program) return program;
    program = toolchain.link({ name, parentFile: this.file, ignoreMissing, context });
    // The empty stand-in for a missing template is not cached: another tag may lack `ignore missing`.
    if (mayRemember && program.source && this.#links.size < MAX_LINKS) this.#links.set(name, program);
    return program;
  }

  /** Called by `include`. */
  include(context: Context, frame: Frame, done: Callback): void {
    this.start(context.fork(this.toolchain.env, this.blocks), frame.push(true), done);
  }

  /** Called by an `include` that could not wait anyway, and so needs no callback. Gives the output. */
  includeNow(context: Context, frame: Frame): string {
    let output: string | undefined;
    this.include(context, frame, (error, result = '') => {
      if (error) this.toolchain.execution.raise(error);
      output = result;
    });
    return output ?? this.toolchain.execution.cannotWait();
  }

  /** Called by `import`. */
  importedBy({ job }: Context): Importable {
    return {
      getExported: (first, frame, last) => {
        const context = new Context(this.toolchain.env, job, this.blocks);
        if (last) context.copyVariables(first as Model);
        this.#import(context, frame?.push(), last ?? (first as Callback<Model>));
      },
    };
  }

  /** `import … with context`, without the copy of the model that Nunjucks' code for it makes. */
  importWithContext(importer: Context, frame: Frame, done: Callback<Model>): void {
    this.#import(importer.fork(this.toolchain.env, this.blocks), frame.push(), done);
  }

  /** Runs the top level of a library lazily. Errors are traced to its import through `trailOfImport`. */
  load(context: Context, trailOfImport: Trail): void {
    const { env, runtime, execution } = this.toolchain;
    const { at, trail } = execution;
    execution.trail = trailOfImport;
    this.#root(env, context, new runtime.Frame(), runtime, ignoreOutput);
    execution.at = at;
    execution.trail = trail;
  }

  /** Called by `extends`, with the context and frame of the child. */
  rootRenderFunc(env: Environment, context: Context, frame: Frame, runtime: Runtime, done: Callback): void {
    const { execution } = this.toolchain;
    const { at, trail } = execution;
    execution.trail = execution.reach(this.file);
    // Async filters unwind the stack, so without this limit a template that includes itself would never end.
    if (execution.trail.depth > MAX_DEPTH) throw new RangeError(`templates are nested ${MAX_DEPTH} deep`);
    this.#root(env, context, frame, runtime, (error, output) => {
      if (!error) execution.at = at;
      execution.trail = trail;
      done(error, output);
    });
    execution.trail = trail;
  }

  #import(context: Context, frame: Frame | undefined, done: Callback<Model>): void {
    this.start(context.keepingExports(), frame, (error) => done(error, context.getExported()));
  }

  #compile(tree: Node): { root: RenderFunction } & Blocks {
    const { generate, env, execution } = this.toolchain;
    const code = generate({ tree, file: this.file, env, execution });
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- a Nunjucks template is compiled to JavaScript
    const define = new Function('$run', '$self', '$runtime', code) as (...args: unknown[]) => never;
    return define(execution, this, this.toolchain.runtime);
  }
}

function ignoreOutput(): void {}
