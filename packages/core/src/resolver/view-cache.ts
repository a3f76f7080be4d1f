import { LRUCache } from 'lru-cache';
import type { View } from '../view/view.js';

export type CacheKey = string | number | object;

/** Views and misses, kept apart so that no flood of unknown names pushes out a real view. */
export class ViewCache {
  readonly #views: LRUCache<CacheKey, View>;
  readonly #misses: LRUCache<CacheKey, true>;
  readonly #loading = new Map<CacheKey, Promise<View | null>>();

  constructor(limit: number) {
    // Sized by maxSize, since max would allocate the whole limit at once.
    const options = { maxSize: limit, sizeCalculation: () => 1 };
    this.#views = new LRUCache<CacheKey, View>(options);
    this.#misses = new LRUCache<CacheKey, true>(options);
  }

  /** A view, `null` for a known miss, the load under way, or `undefined`. */
  get(key: CacheKey): View | null | Promise<View | null> | undefined {
    return this.#views.get(key) ?? (this.#misses.has(key) ? null : this.#loading.get(key));
  }

  /** Shares `loading` with whoever asks meanwhile, then keeps its result if `keep` agrees. A failure is not kept. */
  load(key: CacheKey, loading: Promise<View | null>, keep: (view: View | null) => boolean): Promise<View | null> {
    const isCurrent = (): boolean => this.#loading.get(key) === shared;
    const shared: Promise<View | null> = loading
      .then((view) => {
        if (!isCurrent() || !keep(view)) return view;
        if (view) this.#views.set(key, view);
        else this.#misses.set(key, true);
        return view;
      })
      .finally(() => isCurrent() && this.#loading.delete(key));
    this.#loading.set(key, shared);
    return shared;
  }

  delete(key: CacheKey): void {
    for (const store of [this.#views, this.#misses, this.#loading]) store.delete(key);
  }

  clear(): void {
    for (const store of [this.#views, this.#misses, this.#loading]) store.clear();
  }
}
