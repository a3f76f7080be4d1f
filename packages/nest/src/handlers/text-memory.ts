import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';

/**
 * The texts that interceptors have made of data, on routes whose strings are view names. A cache that the library does
 * not know gives such a text back bare, and it must not be taken for a name then.
 */
export class TextMemory {
  readonly #digests = new LRUCache<string, true>({ maxSize: 10_000, sizeCalculation: () => 1 });

  add(route: string, text: string): void {
    this.#digests.set(digestOf(route, text), true);
  }

  has(route: string, text: string): boolean {
    return this.#digests.size > 0 && this.#digests.get(digestOf(route, text)) === true;
  }
}

function digestOf(route: string, text: string): string {
  return createHash('sha256').update(`${route} ${text}`).digest('base64');
}
