import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { listFiles, listFolder } from './find-file.js';
import { splitLocaleEndings } from '../locale/locale.js';

const NONE: readonly never[] = [];

/** What lies in a template folder. Outside development each folder is read once, whatever clients ask for. */
export class TemplateListing {
  readonly #root: string;
  readonly #variants: Memo<Map<string, string[]>>;
  readonly #names: Memo<Set<string>>;

  constructor(root: string, reload: boolean) {
    this.#root = root;
    this.#variants = new Memo(reload);
    this.#names = new Memo(reload);
  }

  /** The locale endings (`_de`, `_de_CH`) that exist for the template at `stem + suffix`. */
  variantsOf(stem: string, suffix: string): readonly string[] {
    const [folder, name] = splitFolder(stem);
    const variants = this.#variants.get(folder, () => {
      const endingsByName = new Map<string, string[]>();
      for (const [base, ending] of between(listFolder(this.#root, folder), '', suffix).flatMap(splitLocaleEndings)) {
        endingsByName.set(base, [...(endingsByName.get(base) ?? []), ending]);
      }
      return endingsByName;
    });
    return variants.get(name.normalize()) ?? NONE;
  }

  /** The view names that `prefix` and `suffix` give to the files. */
  viewNames(prefix: string, suffix: string): readonly string[] {
    const [folder, start] = splitFolder(prefix);
    return [...this.#names.get(prefix, () => new Set(between(listFiles(join(this.#root, folder)), start, suffix)))];
  }

  clear(): void {
    this.#variants.clear();
    this.#names.clear();
  }
}

/** Keeps empty results apart, so that folders which do not exist never push out those that do. */
class Memo<Found extends { size: number }> {
  readonly #found = new LRUCache<string, Found>({ maxSize: 1024, sizeCalculation: () => 1 });
  readonly #empty = new LRUCache<string, Found>({ maxSize: 1024, sizeCalculation: () => 1 });

  constructor(private readonly isOff: boolean) {}

  get(key: string, read: () => Found): Found {
    let found = this.#found.get(key) ?? this.#empty.get(key);
    if (found) return found;
    found = read();
    if (!this.isOff) (found.size > 0 ? this.#found : this.#empty).set(key, found);
    return found;
  }

  clear(): void {
    this.#found.clear();
    this.#empty.clear();
  }
}

function splitFolder(path: string): [folder: string, rest: string] {
  const cut = path.lastIndexOf('/') + 1;
  return [path.slice(0, cut), path.slice(cut)];
}

function between(names: string[], start: string, end: string): string[] {
  return names
    .filter((name) => name.startsWith(start) && name.endsWith(end))
    .map((name) => name.slice(start.length, name.length - end.length));
}
