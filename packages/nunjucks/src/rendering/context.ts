import { assignModel, setValue, type Model } from '#core';
import type { Callback, Environment, Frame, Runtime } from '../internals.js';

export interface RenderFunction {
  (env: Environment, context: Context, frame: Frame, runtime: Runtime, done: Callback): void;
  /** Of a block in a template that extends another: the top-level block that it is, or is in. */
  outermost?: string;
}

export type Blocks = Readonly<Record<string, RenderFunction>>;

/**
 * The top-level variables and the blocks of a running template, with the methods of Nunjucks' own context.
 *
 * That one copies the model for every page, include and import, which reads every getter. Here the model is shared and
 * never written to, and what a template sets lies over it. Only a filter or extension that asks for `ctx` gets a copy.
 */
export class Context {
  readonly env: Environment;
  #model: Model | undefined;
  /** The model is this context's own copy, which other code holds and may change. */
  #exposed = false;
  /** Names and values in turn. */
  #overlay: unknown[] = [];
  #exported: string[] = [];
  #blocks: Record<string, RenderFunction[]> | undefined;

  constructor(env: Environment, model: Model | undefined, blocks: Blocks | undefined) {
    this.env = env;
    this.#model = model;
    if (blocks) for (const [name, block] of Object.entries(blocks)) this.addBlock(name, block);
  }

  get ctx(): Model {
    return this.getVariables();
  }

  set ctx(variables: Model) {
    this.#model = variables;
    this.#overlay = [];
    this.#exposed = true;
  }

  /** Each block's definitions, from the page's own to that of the outermost layout. */
  get blocks(): Record<string, RenderFunction[]> {
    return (this.#blocks ??= Object.create(null) as Record<string, RenderFunction[]>);
  }

  /** The context of an included template, which starts with the variables as they are now. */
  fork(blocks: Blocks | undefined): Context {
    const child = new Context(this.env, this.#model, blocks);
    if (this.#exposed) child.copyVariables(this.getVariables());
    else child.#overlay = this.#overlay.slice();
    return child;
  }

  copyVariables(variables: Model): void {
    this.#model = assignModel({}, variables);
  }

  lookup(name: string): unknown {
    const overlay = this.#overlay;
    for (let i = 0; i < overlay.length; i += 2) if (overlay[i] === name) return overlay[i + 1];
    const model = this.#model;
    if (model === undefined) return this.env.globals[name];
    const value = model[name];
    return value !== undefined || name in model ? value : this.env.globals[name];
  }

  setVariable(name: string, value: unknown): void {
    if (this.#exposed) return setValue(this.getVariables(), name, value);
    const overlay = this.#overlay;
    let i = 0;
    while (i < overlay.length && overlay[i] !== name) i += 2;
    if (i < overlay.length) overlay[i + 1] = value;
    else overlay.push(name, value);
  }

  getVariables(): Model {
    if (!this.#exposed) {
      const variables = assignModel({}, this.#model);
      const overlay = this.#overlay;
      for (let i = 0; i < overlay.length; i += 2) setValue(variables, overlay[i] as string, overlay[i + 1]);
      this.ctx = variables;
    }
    return this.#model as Model;
  }

  addExport(name: string): void {
    this.#exported.push(name);
  }

  getExported(): Model {
    const exported: Model = {};
    for (const name of this.#exported) setValue(exported, name, this.lookup(name));
    return exported;
  }

  addBlock(name: string, block: RenderFunction): this {
    (this.blocks[name] ??= []).push(block);
    return this;
  }

  getBlock(name: string): RenderFunction {
    const block = this.blocks[name]?.[0];
    if (!block) throw new Error(`unknown block "${name}"`);
    return block;
  }

  getSuper(
    env: Environment,
    name: string,
    block: RenderFunction,
    frame: Frame,
    runtime: Runtime,
    done: Callback,
  ): void {
    const definitions = this.blocks[name] ?? [];
    const at = definitions.indexOf(block);
    const inherited = at === -1 ? undefined : definitions[at + 1];
    if (!inherited) throw new Error(`no super block available for "${name}"`);
    inherited(env, this, frame, runtime, done);
  }
}
