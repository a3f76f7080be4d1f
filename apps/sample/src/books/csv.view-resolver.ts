import { Injectable } from '@nestjs/common';
import { CsvView, type View, type ViewResolver } from 'nest-view-resolution';
import type { Book } from './book-store.js';

export const BOOKS_CSV = new CsvView<Book>({
  rows: 'books',
  columns: { Title: 'title', Author: 'author', Genre: 'genre', Price: 'price' },
});

/** Offers the list as CSV to content negotiation. Being a provider is enough to put a resolver in the chain. */
@Injectable()
export class CsvViewResolver implements ViewResolver {
  resolveViewName(viewName: string): View | null {
    return viewName === 'books/list' ? BOOKS_CSV : null;
  }
}
