import { LRUCache } from 'lru-cache';
import { describeValue, type TemplateJob } from '#core';
import { sourceOf, type Environment } from '../internals.js';
import { Execution } from '../rendering/execution.js';
import { Program, type Backend, type Link, type Toolchain } from '../rendering/program.js';
import { refuseAddedLoaders } from './added-loaders.js';
import type { TemplateFiles } from './template-files.js';

/** Templates can build names from a request, so the cache of names has a limit. */
const MAX_NAMES = 10_000;

/** The compiled templates of one environment, for one backend. */
export class ProgramCache {
  readonly #files: TemplateFiles;
  readonly #reload: boolean;
  readonly #toolchain: Toolchain;
  readonly #programs = new Map<string, Program>();
  readonly #fileOfName = new LRUCache<string, string | false>({ maxSize: MAX_NAMES, sizeCalculation: () => 1 });
  readonly #ofObjects = new WeakMap<object, Program>();
  /** With `reload`: the programs checked against their files since the latest page was opened. */
  readonly #checked = new Set<Program>();
  #empty: Program | undefined;

  constructor(files: TemplateFiles, env: Environment, reload: boolean, backend: Backend) {
    this.#files = files;
    this.#reload = reload;
    this.#toolchain = {
      ...backend,
      env,
      execution: new Execution(),
      keepsLinks: !reload,
      link: (link) => this.#link(link),
    };
  }

  /** Whether the environment has changed in a way that makes the backend's code invalid. */
  isOutdated(): boolean {
    return this.#toolchain.isOutdated?.() ?? false;
  }

  /** The program of a page. */
  open({ file, debug }: TemplateJob): Program {
    debug?.onFile(file);
    if (this.#reload) {
      this.#checked.clear();
      this.#fileOfName.clear();
    }
    return this.#programOf(file);
  }

  #link({ name, parentFile, ignoreMissing, context: { env, job } }: Link): Program {
    if (typeof name !== 'string') return this.#linkObject(name);
    // A Template of another environment finds its templates there.
    if (env !== this.#toolchain.env) return this.#linkObject(loadFrom(env, name, parentFile, ignoreMissing));
    const qualified = this.#files.qualify(name, parentFile);
    let file = this.#fileOfName.get(qualified);
    if (file === undefined) {
      file = this.#files.find(qualified) ?? false;
      if (!file) refuseAddedLoaders(env, name, ignoreMissing);
      // A missing file is cached only under `ignore missing`. Otherwise the next rendering looks for it again.
      if (file || ignoreMissing) this.#fileOfName.set(qualified, file);
    }
    if (file) {
      job.debug?.onFile(file);
      return this.#programOf(file);
    }
    if (!ignoreMissing) throw this.#files.notFound(qualified);
    return (this.#empty ??= new Program('', '', this.#toolchain));
  }

  /** A `nunjucks.Template` keeps the filters, globals and options of the environment that it was made for. */
  #linkObject(template: unknown): Program {
    const given = sourceOf(template);
    if (!given) throw new Error(`template names must be a string: ${describeValue(template)}`);
    const { path, source, env } = given;
    const program = this.#ofObjects.get(template as object) ?? new Program(path, source, { ...this.#toolchain, env });
    this.#ofObjects.set(template as object, program);
    return program;
  }

  #programOf(file: string): Program {
    let program = this.#programs.get(file);
    if (program && (!this.#reload || this.#checked.has(program))) return program;
    // Comparing the text needs no file watcher, and unlike comparing timestamps it never misses an edit.
    const source = this.#files.read(file);
    if (program?.source !== source) {
      program = new Program(file, source, this.#toolchain);
      this.#programs.set(file, program);
    }
    if (this.#reload) this.#checked.add(program);
    return program;
  }
}

function loadFrom(env: Environment, name: string, parentFile: string, ignoreMissing: boolean): unknown {
  const template = env.getTemplate(name, false, parentFile, ignoreMissing);
  if (!template) throw new Error(`"${name}" comes from an async loader, and a page cannot wait for one.`);
  return template;
}
