import { LRUCache } from 'lru-cache';

/**
 * The results of lookups whose keys a client can choose. Hits and misses each have their own limit, so that a flood of
 * unknown names never pushes out something that exists.
 */
export class LookupCache<Key extends string | number | object, Found extends string | object> {
  readonly #hits: LRUCache<Key, Found>;
  readonly #misses: LRUCache<Key, true>;

  /** @param limit The most hits kept, and the most misses. The least recently used gives way. */
  constructor(limit = 1024) {
    // Sized by maxSize, since max would allocate the whole limit at once.
    const options = { maxSize: limit, sizeCalculation: () => 1 };
    this.#hits = new LRUCache<Key, Found>(options);
    this.#misses = new LRUCache<Key, true>(options);
  }

  /** What was found, `null` for a known miss, or `undefined` for an unknown key. */
  get(key: Key): Found | null | undefined {
    return this.#hits.get(key) ?? (this.#misses.get(key) && null);
  }

  /** Keeps a result; `null` is a miss. */
  set(key: Key, found: Found | null): void {
    if (found === null) this.#misses.set(key, true);
    else this.#hits.set(key, found);
  }

  /** Forgets one key. */
  delete(key: Key): void {
    this.#hits.delete(key);
    this.#misses.delete(key);
  }

  /** Forgets every key. */
  clear(): void {
    this.#hits.clear();
    this.#misses.clear();
  }
}
