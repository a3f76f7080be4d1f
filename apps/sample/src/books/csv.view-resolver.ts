import { Injectable } from '@nestjs/common';
import type { Ordered, View, ViewResolver } from 'nest-view-resolution';
import type { Book } from './book-store.js';
import { CsvWriter } from './csv-writer.js';

/** A resolver of the shop's own. Being a provider is enough to put it in the chain. */
@Injectable()
export class CsvViewResolver implements ViewResolver, Ordered {
  readonly #view: View = {
    contentType: 'text/csv',
    render: (model, exchange) => {
      const rows = (model.books as Book[]).map((book) => [book.title, book.author, book.genre, book.price.toFixed(2)]);
      exchange.setHeader('Content-Disposition', 'attachment; filename="books.csv"');
      exchange.send(this.csv.write([['Title', 'Author', 'Genre', 'Price'], ...rows]));
    },
  };

  constructor(private readonly csv: CsvWriter) {}

  getOrder(): number {
    return 2;
  }

  resolveViewName(viewName: string): View | null {
    return viewName === 'books/list' || viewName === 'books/export' ? this.#view : null;
  }
}
