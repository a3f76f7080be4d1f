import type { TemplateJob } from './template-job.js';
import { stampOf, type Stamped } from '../files/watch.js';

type Hooks = NonNullable<TemplateJob['debug']>;

/** What `debug` learns while one request renders, its forwards and includes too. */
export class RenderTrace {
  /** The keys of the model that a view or template was last given. Never its values. */
  modelKeys: readonly string[] | undefined;
  /** The error of an included route. The including page itself learns only the status. */
  includedFailure: { readonly error: unknown; readonly modelKeys: readonly string[] | undefined } | undefined;
  readonly #files = new Map<string, Stamped>();

  /** The files that were read or looked for, each as it was at the time. */
  get files(): Stamped[] {
    return [...this.#files.values()];
  }

  /** Notes a file that the answer depends on. */
  addFile(path: string): void {
    const watched = { kind: 'file', path } as const;
    if (!this.#files.has(path)) this.#files.set(path, { watched, stamp: stampOf(watched) });
  }

  /** Notes a folder on all of whose files the answer depends. */
  addFolder(path: string): void {
    const watched = { kind: 'contents', path, suffix: '' } as const;
    if (!this.#files.has(path)) this.#files.set(path, { watched, stamp: stampOf(watched) });
  }

  /** Notes the keys of a model that has these layers. */
  noteModel(...layers: (object | undefined)[]): void {
    this.modelKeys = [...new Set(layers.flatMap((layer) => Object.keys(layer ?? {})))];
  }

  /** Notes that a template is about to render, and gives the hooks for its job. */
  begin(file: string, model: object, warn: Hooks['warn']): Hooks {
    this.addFile(file);
    this.noteModel(model);
    return { onFile: (path) => this.addFile(path), warn };
  }
}
