import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { listFiles, listFolder } from '../files/find-file.js';

/** What lies in a template folder. Outside development each folder is read once, whatever clients ask for. */
export class TemplateListing {
  readonly #root: string;
  readonly #cache: LRUCache<string, readonly string[]> | undefined;

  constructor(root: string, reload: boolean) {
    this.#root = root;
    this.#cache = reload ? undefined : new LRUCache({ max: 1024 });
  }

  /** The locale endings (`_de`, `_de_CH`) that exist for the template at `stem + suffix`. */
  variantsOf(stem: string, suffix: string): readonly string[] {
    return this.#remember(`variants ${stem}`, () => {
      const cut = stem.lastIndexOf('/') + 1;
      const name = stem.slice(cut).normalize();
      return between(listFolder(this.#root, stem.slice(0, cut)), name, suffix).filter((rest) => rest.startsWith('_'));
    });
  }

  /** The view names that `prefix` and `suffix` give to the files. */
  viewNames(prefix: string, suffix: string): readonly string[] {
    return this.#remember(`names ${prefix}`, () => {
      const cut = prefix.lastIndexOf('/') + 1;
      return between(listFiles(join(this.#root, prefix.slice(0, cut))), prefix.slice(cut), suffix);
    });
  }

  clear(): void {
    this.#cache?.clear();
  }

  #remember(key: string, read: () => readonly string[]): readonly string[] {
    let names = this.#cache?.get(key);
    if (!names) {
      names = read();
      this.#cache?.set(key, names);
    }
    return names;
  }
}

function between(names: string[], start: string, end: string): string[] {
  return names
    .filter((name) => name.startsWith(start) && name.endsWith(end))
    .map((name) => name.slice(start.length, name.length - end.length));
}
