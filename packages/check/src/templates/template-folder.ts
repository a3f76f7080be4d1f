import { isAbsolute, relative, resolve } from 'node:path';
import {
  createEnvironment,
  child,
  descendants,
  nameIfSymbol,
  parserOf,
  TemplateFiles,
  type Environment,
  type Node,
} from '#nunjucks';
import type { Additions } from '../application/additions.js';
import { isInside } from '../application/folders.js';
import type { Setup } from '../application/setups.js';
import { mayBeBuilt } from './built-files.js';
import { OwnTags } from './own-tags.js';
import type { Template } from './template.js';

/** The message of a template that is not found when some folders are not known or not built, which is therefore no error. */
export const MAY_EXIST = 'may exist';

class Files extends TemplateFiles {
  readonly #found = new Map<string, string | undefined>();

  constructor(private readonly setup: Setup) {
    super([...setup.roots.paths, ...setup.searchPaths.paths], setup.encoding ?? 'utf-8');
  }

  override find(name: string): string | undefined {
    if (!this.#found.has(name)) this.#found.set(name, super.find(name) ?? this.#findInOtherRoot(name));
    return this.#found.get(name);
  }

  #findInOtherRoot(path: string): string | undefined {
    const { mayBeMerged, roots } = this.setup;
    const around = mayBeMerged && isAbsolute(path) ? roots.paths.filter((root) => isInside(path, root)) : [];
    return around.map((root) => super.find(relative(root, path))).find(Boolean);
  }

  override notFound(name: string): Error {
    const { roots, searchPaths } = this.setup;
    const isKnown = roots.isComplete && searchPaths.isComplete;
    return isKnown && !roots.paths.some((root) => mayBeBuilt(resolve(root, name)))
      ? super.notFound(name)
      : new Error(MAY_EXIST);
  }

  forget(): void {
    this.#found.clear();
  }
}

/** The templates of one setup, with an environment that has the names of the application's filters and tags. */
export class TemplateFolder {
  readonly files: Files;
  readonly env: Environment;
  readonly #ownTags: OwnTags;
  readonly #parsed = new Map<string, Template>();
  readonly #fresh = new Set<string>();

  constructor(
    readonly setup: Setup,
    additions: Additions,
    builtInFilters: readonly string[],
  ) {
    this.files = new Files(setup);
    const stub = (): boolean => true;
    const env = createEnvironment(this.files, true, { nunjucks: { tags: additions.delimiters } });
    for (const name of [...builtInFilters, ...additions.filters.keys()]) env.addFilter(name, stub);
    for (const name of additions.tests) env.addTest(name, stub);
    if (additions.unreadable ?? additions.hasPlugins)
      Object.assign(env, { getFilter: () => stub, getTest: () => stub });
    this.#ownTags = new OwnTags(additions.tags, additions.delimiters.blockStart);
    env.addExtension('ownTags', this.#ownTags);
    this.env = env;
  }

  /** The template that a tag in `parent` means by a name. */
  find(name: string, parent: Template): Template | undefined {
    const file = this.files.find(this.files.qualify(name, parent.file));
    return file === undefined ? undefined : this.load(file);
  }

  /** A file's template. It stays the same object for as long as the file's text does. */
  load(file: string): Template {
    let template = this.#parsed.get(file);
    if (template && this.#fresh.has(file)) return template;
    const source = attempt(() => this.files.read(file));
    if (!template || template.source !== source) template = this.#parse(file, source);
    this.#parsed.set(file, template);
    this.#fresh.add(file);
    return template;
  }

  /** The files that have been loaded since {@link refresh}. */
  get loaded(): ReadonlySet<string> {
    return this.#fresh;
  }

  /** Makes the next check look at the files again. */
  refresh(): void {
    this.#fresh.clear();
    this.files.forget();
  }

  #parse(file: string, source: string | undefined): Template {
    const hasOwnTags = this.#ownTags.tagsIn(source ?? '').length > 0;
    const tree = source === undefined ? undefined : attempt(() => parserOf(source, this.env).parseAsRoot());
    const isBlock = ({ typename }: Node): boolean => typename === 'Block';
    const outermostBlocks = tree ? descendants(tree, (each) => !isBlock(each)).filter(isBlock) : [];
    const blocks = (tree ? descendants(tree) : [])
      .filter(isBlock)
      .map((block): [string, Node] => [nameIfSymbol(child(block, 'name')) ?? '', block]);
    return { file, source: source ?? '', tree, blocks: new Map(blocks), outermostBlocks, hasOwnTags };
  }
}

/** The inspection reports why a template cannot be read or parsed. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
