import { join } from 'node:path';
import { splitLocaleEndings } from '../base/locale.js';
import { listFolder } from './find-file.js';
import { ENOUGH_TO_SUGGEST, listFiles } from './list-files.js';
import { LookupCache } from './lookup-cache.js';

const NONE: readonly never[] = [];

/** The files of a template folder. Without `reload` each folder is read once, whatever names clients ask for. */
export class TemplateListing {
  readonly #root: string;
  readonly #reload: boolean;
  readonly #variants = new LookupCache<string, Map<string, string[]>>();
  readonly #names = new LookupCache<string, Set<string>>();

  /** @param root An absolute path. */
  constructor(root: string, reload: boolean) {
    this.#root = root;
    this.#reload = reload;
  }

  /** The locale endings (`_de`, `_de_CH`) that exist for the template at `stem + suffix`. */
  variantsOf(stem: string, suffix: string): readonly string[] {
    const [folder, name] = splitFolder(stem);
    const variants = this.#cached(this.#variants, folder, () => {
      const endingsByName = new Map<string, string[]>();
      for (const [base, ending] of between(listFolder(this.#root, folder), '', suffix).flatMap(splitLocaleEndings)) {
        endingsByName.set(base, [...(endingsByName.get(base) ?? []), ending]);
      }
      return endingsByName;
    });
    return variants?.get(name.normalize()) ?? NONE;
  }

  /** The view names that `prefix` and `suffix` give to the files. */
  viewNames(prefix: string, suffix: string): readonly string[] {
    const [folder, start] = splitFolder(prefix);
    const read = (): Set<string> =>
      new Set(between(listFiles(join(this.#root, folder), ENOUGH_TO_SUGGEST), start, suffix));
    return [...(this.#cached(this.#names, prefix, read) ?? NONE)];
  }

  /** Makes the next call read the folder again. */
  clear(): void {
    this.#variants.clear();
    this.#names.clear();
  }

  /** An empty result counts as a miss, and is given as `null`. */
  #cached<Found extends { size: number }>(
    cache: LookupCache<string, Found>,
    key: string,
    read: () => Found,
  ): Found | null {
    const known = cache.get(key);
    if (known !== undefined) return known;
    const entries = read();
    const found = entries.size > 0 ? entries : null;
    if (!this.#reload) cache.set(key, found);
    return found;
  }
}

function splitFolder(path: string): [folder: string, rest: string] {
  const cut = path.lastIndexOf('/') + 1;
  return [path.slice(0, cut), path.slice(cut)];
}

/** What lies between `start` and `end` in each of the names that has both. */
function between(names: string[], start: string, end: string): string[] {
  return names
    .filter((name) => name.startsWith(start) && name.endsWith(end))
    .map((name) => name.slice(start.length, name.length - end.length));
}
