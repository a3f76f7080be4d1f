import { assignModel, setValue, type Model, type TemplateJob } from '#core';
import { SafeString, type Callback, type Environment, type Frame, type Runtime } from '../internals.js';
import { returningHtml } from './returning-html.js';
import { json } from './json.js';
import { ModelCopier } from './model-copier.js';
import { unawaited } from './unawaited.js';

export interface RenderFunction {
  (env: Environment, context: Context, frame: Frame, runtime: Runtime, done: Callback): void;
  /** For a block in a template that extends another: the name of the top-level block that contains it, or its own. */
  outermost?: string;
}

export type Blocks = Readonly<Record<string, RenderFunction>>;

/** What {@link Context.assigned} gives for a name that no tag has set. */
export const UNSET = Symbol('unset');

/**
 * The top-level variables and the blocks of a running template, with the methods of Nunjucks' own context.
 *
 * Nunjucks' context copies the model for every page, include and import, which reads every getter. Here the model is
 * shared and never written to, and a template's own variables shadow it. The model is copied only when a filter or
 * extension reads `ctx`.
 */
export class Context {
  readonly env: Environment;
  /** The file, model and helpers of the page being rendered. */
  readonly job: TemplateJob;
  #model: Model | undefined;
  /** The model's default values, which a global of the same name overrides. */
  #defaults: Model | undefined;
  /** Whether `ctx` was read. The model is then this context's own copy, which a filter or extension may change. */
  #exposed = false;
  /** What tags have assigned: names and values in turn. If a name occurs twice, the later value counts. */
  #overlay: unknown[] = [];
  /** The exported names. Only the context of an import records them. */
  #exported: string[] | undefined;
  /** Shared by the contexts whose variables come from one model. */
  #copier: ModelCopier | undefined;
  #blocks: Record<string, RenderFunction[]> | undefined;

  /** Starts with no variables, as an imported template does. */
  constructor(env: Environment, job: TemplateJob, blocks: Blocks | undefined) {
    this.env = env;
    this.job = job;
    if (blocks) for (const [name, block] of Object.entries(blocks)) this.addBlock(name, block);
  }

  get ctx(): Model {
    return this.getVariables();
  }

  set ctx(variables: Model) {
    this.#model = variables;
    this.#defaults = undefined;
    this.#overlay = [];
    this.#exposed = true;
  }

  /** Public so that optimized code can look names up without calling `lookup`. */
  get model(): Model | undefined {
    return this.#model;
  }

  /** Public so that optimized code can look names up without calling `lookup`. */
  get defaults(): Model | undefined {
    return this.#defaults;
  }

  /** Each block's definitions, from the page's own to that of the outermost layout. */
  get blocks(): Record<string, RenderFunction[]> {
    return (this.#blocks ??= Object.create(null) as Record<string, RenderFunction[]>);
  }

  /** Makes this the context of the job's page. */
  withModel(): this {
    const { model, defaults, body } = this.job;
    this.#model = model;
    this.#defaults = defaults;
    this.#copier = new ModelCopier(model, defaults);
    if (body !== undefined) this.setVariable('body', new SafeString(body));
    return this;
  }

  /** Makes this the context of an import. */
  keepingExports(): this {
    this.#exported = [];
    return this;
  }

  /** The context of an included template, which starts with the variables as they are now. */
  fork(env: Environment, blocks: Blocks | undefined): Context {
    const child = new Context(env, this.job, blocks);
    child.#model = this.#model;
    child.#defaults = this.#defaults;
    child.#copier = this.#copier;
    if (this.#exposed) child.#model = this.#copy(this.#model);
    else child.#overlay = this.#overlay.slice();
    return child;
  }

  copyVariables(variables: Model): void {
    this.#model = assignModel({}, variables);
  }

  /** The value that a tag has given the name, or `UNSET`. */
  assigned(name: string): unknown {
    const overlay = this.#overlay;
    for (let i = overlay.length - 2; i >= 0; i -= 2) if (overlay[i] === name) return overlay[i + 1];
    return UNSET;
  }

  lookup(name: string): unknown {
    const assigned = this.assigned(name);
    if (assigned !== UNSET) return assigned;
    const model = this.#model;
    if (model !== undefined) {
      const value = model[name];
      if (value !== undefined || name in model) return unawaited(value, name);
    }
    const { globals } = this.env;
    if (name in globals) return globals[name];
    if (this.#defaults !== undefined && name in this.#defaults) return this.#defaults[name];
    const helper = this.job.helpers?.[name];
    if (helper === undefined) return undefined;
    return name === 'json' ? json : name === 'vite' ? returningHtml(helper as (...given: unknown[]) => string) : helper;
  }

  /** The names of the variables, without reading any. */
  variableNames(): string[] {
    const set = this.#overlay.filter((_, index) => index % 2 === 0) as string[];
    return [...set, ...Object.keys(this.#model ?? {}), ...Object.keys(this.#defaults ?? {})];
  }

  setVariable(name: string, value: unknown): void {
    if (this.#exposed) return setValue(this.getVariables(), name, value);
    const overlay = this.#overlay;
    let i = overlay.length - 2;
    while (i >= 0 && overlay[i] !== name) i -= 2;
    if (i >= 0) overlay[i + 1] = value;
    else overlay.push(name, value);
  }

  /** `setVariable` for a tag at the top level. The tag runs only once, so it can skip the search for an old value. */
  setTopLevel(name: string, value: unknown, isExported: boolean): void {
    if (this.#exposed) setValue(this.getVariables(), name, value);
    else this.#overlay.push(name, value);
    if (isExported) this.addExport(name);
  }

  getVariables(): Model {
    if (!this.#exposed) {
      const variables = this.#copy(this.#model, this.#defaults && this.#visibleDefaults());
      const overlay = this.#overlay;
      for (let i = 0; i < overlay.length; i += 2) setValue(variables, overlay[i] as string, overlay[i + 1]);
      this.ctx = variables;
    }
    return this.#model as Model;
  }

  addExport(name: string): void {
    this.#exported?.push(name);
  }

  getExported(): Model {
    const exported: Model = {};
    for (const name of this.#exported ?? []) setValue(exported, name, this.lookup(name));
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

  #copy(model: Model | undefined, below?: Model): Model {
    return (this.#copier ??= new ModelCopier(this.#model)).copy(model, below);
  }

  #visibleDefaults(): Model {
    const defaults = this.#copy(this.#defaults);
    for (const name of Object.keys(defaults)) if (name in this.env.globals) delete defaults[name];
    return defaults;
  }
}
