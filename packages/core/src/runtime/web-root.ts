import { realpathSync } from 'node:fs';
import { extname, join, relative, sep } from 'node:path';
import { LRUCache } from 'lru-cache';
import { findFile, listFolder, requireFolder } from '../files/find-file.js';
import { checkTemplateSize } from '../files/read-template.js';
import { isProduction } from '../options/environment.js';
import { bindEngine, type TemplateEngine } from '../engine/template-engine.js';
import { TemplateListing } from '../files/template-listing.js';
import { tryDecode } from '../url/url-parts.js';

export interface Resource {
  readonly file: string;
  /** Absent for a file that is sent as it is. */
  readonly engine: TemplateEngine | undefined;
}

/** The private folder of internal resources. Its methods take encoded paths within the application. */
export class WebRoot {
  readonly folder: string;
  readonly listing: TemplateListing;
  readonly #realFolder: string;
  readonly #engines = new Map<string, TemplateEngine>();
  /** Only templates are remembered. Other files may come and go while the application runs. */
  readonly #templates: LRUCache<string, Resource> | undefined;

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

  find(path: string): Resource | undefined {
    const known = this.#templates?.get(path);
    if (known) return known;
    const segments = path.split('/').map(tryDecode);
    if (segments.some((segment) => segment === undefined || segment.startsWith('.') || segment.includes('/'))) {
      return undefined;
    }
    const file = findFile(this.folder, segments.join('/'));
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
    const [, top = ''] = path.split('/');
    return extname(path) !== '' && listFolder(this.folder, '').includes(tryDecode(top)?.normalize() ?? '');
  }

  pathOf(path: string): string {
    return join(this.folder, tryDecode(path) ?? path);
  }

  #engineOf(path: string): TemplateEngine | undefined {
    return this.#engines.get(extname(path).toLowerCase());
  }

  /** Whether the file, with its symbolic links followed, is in this folder and no dotfile. `..` starts with a dot. */
  #holds(file: string): boolean {
    const real = realpathSync(file);
    const inside = relative(this.#realFolder, real);
    return inside !== real && !inside.split(sep).some((segment) => segment.startsWith('.'));
  }
}
