import { LRUCache } from 'lru-cache';

/** The names in a folder as they are on disk, by their composed spelling. */
export type Spellings = ReadonlyMap<string, readonly string[]>;

const MAX_NAMES = 200_000;

/** Remembers the names in folders until they change, so that a large one is not listed for each request. */
export class FolderNames {
  readonly #known = new LRUCache<string, { changedAt: number; spellings: Spellings }>({
    maxSize: MAX_NAMES,
    sizeCalculation: ({ spellings }) => Math.min(spellings.size + 1, MAX_NAMES),
  });

  /** What `list` gave for this folder, if its time of change is still the same; otherwise what it gives now. */
  get(folder: string, changedAt: number, list: () => Spellings): Spellings {
    const known = this.#known.get(folder);
    if (known?.changedAt === changedAt) return known.spellings;
    const spellings = list();
    this.#known.set(folder, { changedAt, spellings });
    return spellings;
  }
}
