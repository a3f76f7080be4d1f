import { Get } from '@nestjs/common';
import { RenderView, ViewController } from 'nest-view-resolution';
import { BookStore, type Book } from '../books/book-store.js';

@ViewController()
export class PagesController {
  constructor(private readonly books: BookStore) {}

  @Get()
  @RenderView('index')
  home(): { picks: Book[] } {
    return { picks: this.books.search('').slice(0, 4) };
  }

  /** The whole page differs in German, so there is an `about_de.njk`. */
  @Get('about')
  about(): string {
    return 'about';
  }

  /** The address stays, and the detail page answers. */
  @Get('book-of-the-month')
  bookOfTheMonth(): string {
    return 'forward:/books/3';
  }
}
