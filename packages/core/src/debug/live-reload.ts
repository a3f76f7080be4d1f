import { createHash, randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { RELOAD_SCRIPT } from './reload-script.js';
import { stampOf, type Stamped, type Watched } from './watch.js';

/** Where the script is served, below any context path. With `?page=`, the same path says whether that page is stale. */
export const RELOAD_PATH = '/__nest-view-resolution/reload.js';

const MAX_PAGES = 1000;

/** Remembers what each page was made of, and answers the script of a page that is open. */
export class LiveReload {
  /** Makes the ids of this run differ from those before a restart. */
  readonly #run = randomUUID();
  readonly #pages = new LRUCache<string, readonly Stamped[]>({ max: MAX_PAGES });

  /**
   * The id by which a page asks about itself. Pages made of the same files share one, so their ETags stay the same.
   *
   * @param used What the page was made of, as it was when it was read.
   * @param others What else to watch, from now on.
   */
  register(used: readonly Stamped[], others: readonly Watched[]): string {
    const sources = [...used, ...others.map((watched) => ({ watched, stamp: stampOf(watched) }))];
    const id = createHash('sha256').update(this.#run).update(JSON.stringify(sources)).digest('hex').slice(0, 24);
    this.#pages.set(id, sources);
    return id;
  }

  /** The answer to a request for {@link RELOAD_PATH} with this query. An unknown page is one from before a restart. */
  answer(query: string): { contentType: string; body: string } {
    const id = new URLSearchParams(query).get('page');
    if (id === null) return { contentType: 'text/javascript; charset=utf-8', body: RELOAD_SCRIPT };
    const isFresh = this.#pages.get(id)?.every(({ watched, stamp }) => stampOf(watched) === stamp);
    return { contentType: 'text/plain; charset=utf-8', body: isFresh ? 'fresh' : 'stale' };
  }
}
