import { Injectable } from '@nestjs/common';
import type { Ordered, View, ViewResolver } from 'nest-view-resolution';
import type { Book } from './book-store.js';

/** A resolver of the shop's own. Being a provider is enough to put it in the chain. */
@Injectable()
export class CsvViewResolver implements ViewResolver, Ordered {
  readonly #view: View = {
    contentType: 'text/csv',
    render: (model, exchange) => {
      const rows = (model.books as Book[]).map((book) => [book.title, book.author, book.genre, book.price.toFixed(2)]);
      const lines = [['Title', 'Author', 'Genre', 'Price'], ...rows].map((row) => `${row.map(toCell).join(',')}\r\n`);
      exchange.setHeader('Content-Disposition', 'attachment; filename="books.csv"');
      exchange.send(`\ufeff${lines.join('')}`); // The byte-order mark tells Excel that the file is UTF-8.
    },
  };

  getOrder(): number {
    return 2;
  }

  resolveViewName(viewName: string): View | null {
    return viewName === 'books/list' || viewName === 'books/export' ? this.#view : null;
  }
}

/** A spreadsheet runs a cell that starts with one of these signs as a formula, unless an apostrophe comes first. */
function toCell(text: string): string {
  const inert = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return `"${inert.replaceAll('"', '""')}"`;
}
