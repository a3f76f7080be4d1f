import { Injectable } from '@nestjs/common';

export const GENRES = ['Adventure', 'Gothic', 'Mystery', 'Novel', 'Science fiction'];

export interface Book {
  readonly id: number;
  readonly title: string;
  readonly author: string;
  readonly genre: string;
  readonly cents: number;
  readonly blurb: string;
}

const STOCK: [title: string, author: string, genre: string, cents: number, blurb: string][] = [
  [
    'Frankenstein',
    'Mary Shelley',
    'Gothic',
    1190,
    'A student builds a man, and runs from the result all the way to the polar ice.',
  ],
  [
    'The Snow Queen',
    'Hans Christian Andersen',
    'Adventure',
    850,
    'Gerda walks north to fetch a friend with a splinter in his heart.',
  ],
  [
    'The Moonstone',
    'Wilkie Collins',
    'Mystery',
    1250,
    'A diamond vanishes at a birthday party, and everyone gives their own account.',
  ],
  ['Ethan Frome', 'Edith Wharton', 'Novel', 900, 'Three people, one farmhouse and a long New England winter.'],
  ['The Time Machine', 'H. G. Wells', 'Science fiction', 950, 'A dinner guest comes back late from the year 802,701.'],
  ['Persuasion', 'Jane Austen', 'Novel', 1090, 'Eight years after she turned him down, the captain is back ashore.'],
  [
    'Treasure Island',
    'Robert Louis Stevenson',
    'Adventure',
    1050,
    'A map, a schooner and a cook who is too good to be true.',
  ],
  ['Effi Briest', 'Theodor Fontane', 'Novel', 1290, 'A bundle of old letters turns up in a sewing table.'],
];

/** The catalogue, in memory. */
@Injectable()
export class BookStore {
  readonly #books: Book[] = STOCK.map(([title, author, genre, cents, blurb], index) => {
    return { id: index + 1, title, author, genre, cents, blurb };
  });

  search(words: string): Book[] {
    const wanted = words.trim().toLowerCase();
    return this.#books.filter(({ title, author }) => `${title} ${author}`.toLowerCase().includes(wanted));
  }

  find(id: number): Book | undefined {
    return this.#books.find((book) => book.id === id);
  }

  add(details: Omit<Book, 'id'>): Book {
    const book = { id: this.#books.length + 1, ...details };
    this.#books.push(book);
    return book;
  }
}
