import { Injectable, NotFoundException, type PipeTransform } from '@nestjs/common';
import { BookStore, type Book } from './book-store.js';

/** Turns the id in a path into its book. */
@Injectable()
export class BookPipe implements PipeTransform<string, Book> {
  constructor(private readonly books: BookStore) {}

  transform(id: string): Book {
    const book = this.books.find(Number(id));
    if (!book) throw new NotFoundException('That book is not on our shelves.');
    return book;
  }
}
