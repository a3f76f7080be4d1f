import { Body, Controller, Get, NotFoundException, Param, Post, Query } from '@nestjs/common';
import { ModelAndView, RenderView, ViewModel, type Model } from 'nest-view-resolution';
import { readForm, validate } from './book-form.js';
import { BookStore, GENRES, type Book } from './book-store.js';

@Controller('books')
export class BooksController {
  constructor(private readonly books: BookStore) {}

  /** One handler for the page, its German version, htmx's search results, JSON and CSV. */
  @Get()
  @RenderView('books/list', { htmxFragment: 'results' })
  list(@Query('q') given: unknown): { q: string; books: Book[] } {
    const q = typeof given === 'string' ? given : '';
    return { q, books: this.books.search(q) };
  }

  /** A link cannot set `Accept`, so the download has a view name that only the CSV resolver knows. */
  @Get('export')
  export(): ModelAndView {
    return new ModelAndView('books/export', { books: this.books.search('') });
  }

  @Get('new')
  @RenderView('books/form')
  blankForm(): { genres: string[] } {
    return { genres: GENRES };
  }

  @Get(':id')
  detail(@Param('id') id: string, @ViewModel() model: Model): string {
    model.book = this.books.find(Number(id));
    if (!model.book) throw new NotFoundException('That book is not on our shelves.');
    return 'books/detail';
  }

  @Post()
  create(@Body() body: Record<string, unknown> | undefined): ModelAndView {
    const form = readForm(body);
    const errors = validate(form);
    if (errors) return new ModelAndView('books/form', { genres: GENRES, form, errors }, { status: 422 });
    const { price, ...details } = form;
    const { id, title } = this.books.add({ ...details, cents: Math.round(Number(price) * 100) });
    return new ModelAndView('redirect:/books/{id}', { id }, { flash: { notice: `“${title}” is on the shelf.` } });
  }
}
