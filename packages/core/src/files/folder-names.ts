import { LRUCache } from 'lru-cache';

/** Maps the composed form (NFC) of each name in a folder to its spellings on disk. */
export type Spellings = ReadonlyMap<string, readonly string[]>;

const MAX_NAMES = 200_000;

/** Remembers the names in folders until they change, so that a large one is not listed for each request. */
export class FolderNames {
  readonly #known = new LRUCache<string, { changedAt: number; spellings: Spellings }>({
    maxSize: MAX_NAMES,
    sizeCalculation: ({ spellings }) => Math.min(spellings.size + 1, MAX_NAMES),
  });

  /** The remembered names if the folder has not changed since. Otherwise it calls `list` and remembers the result. */
  get(folder: string, changedAt: number, list: () => Spellings): Spellings {
    const known = this.#known.get(folder);
    if (known?.changedAt === changedAt) return known.spellings;
    const spellings = list();
    this.#known.set(folder, { changedAt, spellings });
    return spellings;
  }
}
