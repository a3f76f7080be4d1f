import { GENRES } from './book-store.js';

export type BookForm = Record<'title' | 'author' | 'genre' | 'price' | 'blurb', string>;

/** The fields as text, whatever was posted. */
export function readForm(body: Record<string, unknown> | undefined): BookForm {
  const text = (name: string): string => (typeof body?.[name] === 'string' ? body[name].trim() : '');
  return {
    title: text('title'),
    author: text('author'),
    genre: text('genre'),
    price: text('price'),
    blurb: text('blurb'),
  };
}

export function validate({ title, author, genre, price }: BookForm): Partial<BookForm> | undefined {
  const errors: Partial<BookForm> = {};
  if (!title || title.length > 120) errors.title = 'Enter a title of up to 120 characters';
  if (!author) errors.author = 'Enter the author';
  if (!GENRES.includes(genre)) errors.genre = 'Choose a genre';
  if (!/^\d{1,5}(?:\.\d\d?)?$/.test(price)) errors.price = 'Enter a price such as 12.50';
  return Object.keys(errors).length > 0 ? errors : undefined;
}
