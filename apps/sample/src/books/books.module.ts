import { Module } from '@nestjs/common';
import { BookStore } from './book-store.js';
import { BooksController } from './books.controller.js';
import { CsvViewResolver } from './csv.view-resolver.js';

@Module({
  controllers: [BooksController],
  providers: [BookStore, CsvViewResolver],
  exports: [BookStore],
})
export class BooksModule {}
