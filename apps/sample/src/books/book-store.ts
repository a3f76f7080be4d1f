import { Injectable, NotFoundException } from '@nestjs/common';
import type { BookDto } from './book.dto.js';
import type { Cover } from './cover.js';
import { STOCK } from './stock.js';

export interface Book extends Readonly<BookDto> {
  readonly id: number;
  readonly hasCover: boolean;
}

/** The catalogue, in memory. */
@Injectable()
export class BookStore {
  readonly #books = new Map<number, Book>();
  readonly #covers = new Map<number, Cover>();
  #lastId = 0;

  constructor() {
    for (const [title, author, genre, price, blurb] of STOCK) this.save({ title, author, genre, price, blurb });
  }

  search(words: string): Book[] {
    const wanted = words.trim().toLowerCase();
    return [...this.#books.values()].filter(({ title, author }) => `${title} ${author}`.toLowerCase().includes(wanted));
  }

  get(id: number): Book {
    return this.#books.get(id) ?? notFound();
  }

  coverOf(id: number): Cover {
    return this.#covers.get(id) ?? notFound();
  }

  /** Adds a book, or replaces the one with this id. Without a new cover it keeps its old one. */
  save(details: BookDto, cover?: Cover, replaced?: number): Book {
    const id = replaced === undefined ? ++this.#lastId : this.get(replaced).id;
    if (cover) this.#covers.set(id, cover);
    const book = { ...details, id, hasCover: this.#covers.has(id) };
    this.#books.set(id, book);
    return book;
  }

  remove(id: number): void {
    this.#books.delete(id);
    this.#covers.delete(id);
  }
}

function notFound(): never {
  throw new NotFoundException('That is not on our shelves.');
}
