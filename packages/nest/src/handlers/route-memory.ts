import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';

const digestOf = (text: string): string => createHash('sha256').update(text).digest('base64');

/** What a route has given in this process. It decides how a value that comes back from a cache is read. */
export class RouteMemory {
  /** The last two are final. After data that looks like a stored page, which a cache may hold, none is trusted. */
  gave: 'nothing' | 'data' | 'page' | 'lookalike' = 'nothing';
  /** A response became private only after Nest's cache had stored its page, so no stored page is trusted. */
  turnsPrivate = false;
  #texts: LRUCache<string, true> | undefined;

  note(result: 'data' | 'page' | 'lookalike'): void {
    if (this.gave === 'nothing' || this.gave === 'data') this.gave = result;
  }

  /** Notes text that was data. A cache of the application's own returns it bare, where it would pass for a view name. */
  addText(text: string): void {
    (this.#texts ??= new LRUCache({ maxSize: 10_000, sizeCalculation: () => 1 })).set(digestOf(text), true);
  }

  hasText(text: string): boolean {
    return this.#texts?.get(digestOf(text)) === true;
  }
}
