import { LRUCache } from 'lru-cache';

const MAX_NAME_LENGTH = 64;

/** Whether `Intl` knows a time zone of this name. */
export function isTimeZone(name: unknown): name is string {
  if (typeof name !== 'string' || name.length > MAX_NAME_LENGTH) return false;
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

/** Remembers the names that {@link isTimeZone} has accepted, since asking `Intl` is too slow for every request. */
export class KnownTimeZones {
  readonly #names = new LRUCache<string, true>({ max: 1000 });

  has(name: unknown): name is string {
    if (this.#names.get(name as string)) return true;
    if (!isTimeZone(name)) return false;
    this.#names.set(name, true);
    return true;
  }
}
