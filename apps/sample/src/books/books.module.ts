import { Module } from '@nestjs/common';
import { BookStore } from './book-store.js';
import { BooksController } from './books.controller.js';
import { CsvViewResolver } from './csv.view-resolver.js';
import { CsvWriter } from './csv-writer.js';

@Module({
  controllers: [BooksController],
  providers: [BookStore, CsvWriter, CsvViewResolver],
  exports: [BookStore],
})
export class BooksModule {}
