// What the examples in docs/ take for granted of the reader's application.

interface Book {
  id: number;
  title: string;
}

declare class BookStore {
  all(): Promise<Book[]>;
  search(words: string): Book[];
  add(form: object): Book;
}

declare class PaymentError extends Error {}

declare function validate(form: object): object | undefined;

declare const app: import('@nestjs/common').INestApplication<import('node:http').Server>;

declare class AppModule {}

declare class BooksModule {}

declare class AdminController {}
