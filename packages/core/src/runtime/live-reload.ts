import { createHash, randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { stampOf, type Stamped, type Watched } from '../files/watch.js';

const MAX_PAGES = 1000;

/** Remembers which files each page was made of, so that an open page can ask whether it must reload. */
export class LiveReload {
  /** Makes the ids of this run differ from those before a restart. */
  readonly #run = randomUUID();
  readonly #pages = new LRUCache<string, readonly Stamped[]>({ max: MAX_PAGES });

  /**
   * Gives the id with which a page asks whether it is stale. Pages made of the same files share an id, so their ETags
   * stay the same.
   *
   * @param used The files that the page was made of, as they were when they were read.
   * @param others What else to watch, from now on.
   */
  register(used: readonly Stamped[], others: readonly Watched[]): string {
    const sources = [...used, ...others.map((watched) => ({ watched, stamp: stampOf(watched) }))];
    const id = createHash('sha256').update(this.#run).update(JSON.stringify(sources)).digest('hex').slice(0, 24);
    this.#pages.set(id, sources);
    return id;
  }

  /** Whether none of the page's files has changed. An unknown page is one from before a restart, and so is stale. */
  isFresh(id: string): boolean {
    return this.#pages.get(id)?.every(({ watched, stamp }) => stampOf(watched) === stamp) ?? false;
  }
}
