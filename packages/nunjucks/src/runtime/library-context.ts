import type { Model, TemplateJob } from '#core';
import type { Environment } from '../internals.js';
import { Context, UNSET, type Blocks } from '../rendering/context.js';
import type { Program } from '../rendering/program.js';
import type { Trail } from '../rendering/trail.js';

/** The context of an imported library. Its top level runs only when something needs the variables that it defines. */
export class LibraryContext extends Context {
  #pending: Program | undefined;
  readonly #names: readonly string[];
  readonly #trail: Trail;

  constructor(program: Program, names: readonly string[], job: TemplateJob) {
    super(program.toolchain.env, job, program.blocks);
    this.#pending = program;
    this.#names = names;
    this.#trail = program.toolchain.execution.reach(program.file);
  }

  override get ctx(): Model {
    return this.getVariables();
  }

  override set ctx(variables: Model) {
    this.#load();
    super.ctx = variables;
  }

  override assigned(name: string): unknown {
    if (this.#pending === undefined) return super.assigned(name);
    const names = this.#names;
    for (let i = 0; i < names.length; i++) {
      if (names[i] !== name) continue;
      this.#load();
      return super.assigned(name);
    }
    return UNSET;
  }

  override fork(env: Environment, blocks: Blocks | undefined): Context {
    this.#load();
    return super.fork(env, blocks);
  }

  override setVariable(name: string, value: unknown): void {
    this.#load();
    super.setVariable(name, value);
  }

  override getVariables(): Model {
    this.#load();
    return super.getVariables();
  }

  #load(): void {
    const program = this.#pending;
    if (program === undefined) return;
    this.#pending = undefined;
    program.load(this, this.#trail);
  }
}
