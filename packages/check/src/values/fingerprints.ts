import type { Alternative, Value } from './value.js';

const MAX_DEPTH = 3;

/** Gives two values the same text only if every read of them has the same outcome. */
export class Fingerprints {
  readonly #ids = new Map<object, number>();

  of(value: Value | undefined, depth = 0): string {
    return value ? `(${value.map((each) => this.#ofOne(each, depth)).join('|')})` : '';
  }

  #ofOne(each: Alternative, depth: number): string {
    if (each.kind === 'text') return JSON.stringify(each.text);
    if (each.kind === 'typed') return this.#idOf(each.shape) + (each.helper ?? '');
    if (each.kind === 'list' && depth < MAX_DEPTH) return `[${this.of(each.items, depth + 1)}]`;
    return this.#idOf(each) + (each.kind === 'dictionary' && each.isOpen ? 'open' : '');
  }

  #idOf(object: object): string {
    if (!this.#ids.has(object)) this.#ids.set(object, this.#ids.size);
    return String(this.#ids.get(object));
  }
}
