import { Controller, Get, Param } from '@nestjs/common';
import { RenderView } from 'nest-view-resolution';
import { BookStore, type Book } from '../books/book-store.js';

@Controller()
export class PagesController {
  constructor(private readonly books: BookStore) {}

  @Get()
  @RenderView()
  home(): { picks: Book[] } {
    return { picks: this.books.search('').slice(0, 4) };
  }

  @Get('help/:topic')
  help(@Param('topic') topic: string): string {
    return `help/${topic}`;
  }

  /** The address stays, and the detail page answers. */
  @Get('book-of-the-month')
  bookOfTheMonth(): string {
    return 'forward:/books/3';
  }
}
