import { LookupCache } from '../files/lookup-cache.js';
import type { View } from '../contracts/view.js';

type CacheKey = string | number | object;

/** A resolver's views, the names that it passed on, and the loads that are under way. */
export class ViewCache {
  readonly #results: LookupCache<CacheKey, View>;
  readonly #loading = new Map<CacheKey, Promise<View | null>>();

  /** @param limit The most views kept, and the most misses. */
  constructor(limit: number) {
    this.#results = new LookupCache(limit);
  }

  /** A view, `null` for a known miss, the load under way, or `undefined`. */
  get(key: CacheKey): View | null | Promise<View | null> | undefined {
    const result = this.#results.get(key);
    return result === undefined ? this.#loading.get(key) : result;
  }

  /**
   * Gives `loading` to everyone who asks for the key until it settles. Then it caches the result if `keep` agrees. A
   * failure is not cached.
   */
  load(key: CacheKey, loading: Promise<View | null>, keep: (view: View | null) => boolean): Promise<View | null> {
    const isCurrent = (): boolean => this.#loading.get(key) === shared;
    const shared: Promise<View | null> = loading
      .then((view) => {
        if (isCurrent() && keep(view)) this.#results.set(key, view);
        return view;
      })
      .finally(() => isCurrent() && this.#loading.delete(key));
    this.#loading.set(key, shared);
    return shared;
  }

  /** Forgets one key. A load that is under way still answers its callers, but is not kept. */
  delete(key: CacheKey): void {
    this.#results.delete(key);
    this.#loading.delete(key);
  }

  /** Forgets every key. */
  clear(): void {
    this.#results.clear();
    this.#loading.clear();
  }
}
