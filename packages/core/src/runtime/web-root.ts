import { realpathSync } from 'node:fs';
import { extname, join, relative, sep } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { TemplateSource } from '../engines/check-templates.js';
import { findEntry, findFile, requireFolder } from '../files/find-file.js';
import { FolderNames } from '../files/folder-names.js';
import { checkTemplateSize } from '../files/read-template.js';
import { isProduction } from '../base/environment.js';
import { bindEngine, type TemplateEngine } from '../engines/template-engine.js';
import { TemplateListing } from '../files/template-listing.js';
import { tryDecode } from '../urls/url-parts.js';

/** A file under `webRoot`. */
export interface Resource {
  /** Its absolute path. */
  readonly file: string;
  /** Absent for a file that is sent as it is. */
  readonly engine: TemplateEngine | undefined;
}

/** The private folder of internal resources. Its methods take encoded paths within the application. */
export class WebRoot {
  /** The absolute path of `webRoot`. */
  readonly folder: string;
  /** The templates in it, for locale variants and suggestions. */
  readonly listing: TemplateListing;
  readonly #names = new FolderNames();
  readonly #realFolder: string;
  readonly #engines = new Map<string, TemplateEngine>();
  /** Only templates are remembered. Other files may come and go while the application runs. */
  readonly #templates: LRUCache<string, Resource> | undefined;

  /** @param engines The engine for each file extension, with or without its dot. */
  constructor(folder: string, engines: Readonly<Record<string, TemplateEngine>>) {
    const reload = !isProduction();
    this.folder = requireFolder(folder, 'Option "webRoot"');
    this.listing = new TemplateListing(this.folder, reload);
    this.#realFolder = realpathSync(this.folder);
    this.#templates = reload ? undefined : new LRUCache({ max: 1024 });
    for (const [extension, engine] of Object.entries(engines)) {
      this.#engines.set(
        `.${extension.replace(/^\./, '').toLowerCase()}`,
        bindEngine(engine, { root: this.folder, reload }),
      );
    }
  }

  /** The file at `path`, unless it is a dotfile or a link that leads out of the folder. */
  find(path: string): Resource | undefined {
    const known = this.#templates?.get(path);
    if (known) return known;
    const segments = path.split('/').map(tryDecode);
    if (segments.some((segment) => segment === undefined || segment.startsWith('.') || segment.includes('/'))) {
      return undefined;
    }
    const file = findFile(this.folder, segments.join('/'), this.#names);
    if (file === undefined || !this.#holds(file)) return undefined;
    const resource = { file, engine: this.#engineOf(file) };
    if (resource.engine) {
      checkTemplateSize(file);
      this.#templates?.set(path, resource);
    }
    return resource;
  }

  /** Whether the path has the extension of a template, and so is never a route. */
  namesTemplate(path: string): boolean {
    return this.#engineOf(path) !== undefined;
  }

  /** Whether the path looks like that of a file in one of the folders here. */
  namesFile(path: string): boolean {
    const top = tryDecode(path.split('/')[1] ?? '');
    return (
      extname(path) !== '' && !!top && !top.includes('/') && findEntry(this.folder, top, this.#names) !== undefined
    );
  }

  /** Where a file at `path` would be. For messages only. */
  /** The templates here, for each engine. */
  templateSources(): TemplateSource[] {
    return [...this.#engines].map(([suffix, engine]) => ({ root: this.folder, prefix: '', suffix, engine }));
  }

  pathOf(path: string): string {
    return join(this.folder, tryDecode(path) ?? path);
  }

  #engineOf(path: string): TemplateEngine | undefined {
    return this.#engines.get(extname(path).toLowerCase());
  }

  /**
   * Whether the file's real path is in this folder and has no segment that starts with a dot, which also rules out
   * `..`.
   */
  #holds(file: string): boolean {
    const real = realpathSync(file);
    const inside = relative(this.#realFolder, real);
    return inside !== real && !inside.split(sep).some((segment) => segment.startsWith('.'));
  }
}
