import {
  Body,
  Get,
  NotFoundException,
  Param,
  Post,
  Query,
  StreamableFile,
  UploadedFile,
  UseInterceptors,
} from '@nestjs/common';
import { FormException, FormView, ModelAndView, redirectTo, RenderView, ViewController } from 'nest-view-resolution';
import { BookStore, type Book } from './book-store.js';
import { BookDto, GENRES } from './book.dto.js';
import { BookPipe } from './book.pipe.js';
import { CoverInterceptor, coverPipe, type Cover } from './cover.js';

@ViewController('books')
export class BooksController {
  constructor(private readonly books: BookStore) {}

  /** One handler for the page, htmx's search results, JSON and CSV. */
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
  blank(): { genres: string[] } {
    return { genres: GENRES };
  }

  /** When a pipe or the handler refuses the form, the GET of the same URL shows it again. */
  @Post('new')
  @FormView()
  @UseInterceptors(CoverInterceptor)
  create(@Body() details: BookDto, @UploadedFile(coverPipe) cover?: Cover): ModelAndView {
    return this.save(details, cover);
  }

  @Get(':id')
  @RenderView('books/detail')
  detail(@Param('id', BookPipe) book: Book): { book: Book } {
    return { book };
  }

  @Get(':id/cover')
  cover(@Param('id', BookPipe) book: Book): StreamableFile {
    const cover = this.books.coverOf(book.id);
    if (!cover) throw new NotFoundException();
    return new StreamableFile(cover.buffer, { type: cover.mimetype });
  }

  @Get(':id/edit')
  @RenderView('books/form')
  edit(@Param('id', BookPipe) book: Book): { book: Book; genres: string[] } {
    return { book, genres: GENRES };
  }

  @Post(':id/edit')
  @FormView()
  @UseInterceptors(CoverInterceptor)
  update(
    @Param('id', BookPipe) book: Book,
    @Body() details: BookDto,
    @UploadedFile(coverPipe) cover?: Cover,
  ): ModelAndView {
    return this.save(details, cover, book.id);
  }

  @Post(':id/delete')
  remove(@Param('id', BookPipe) { id, title }: Book): ModelAndView {
    this.books.remove(id);
    return redirectTo(BooksController, 'list', {}, { flash: { notice: '“{title}” is off the shelf.', title } });
  }

  private save(details: BookDto, cover?: Cover, replaced?: number): ModelAndView {
    const twin = this.books.search(details.title).find(({ title }) => title === details.title);
    if (twin && twin.id !== replaced) throw new FormException({ title: 'That book is on the shelf already' });
    const { id, title } = this.books.save(details, cover, replaced);
    return redirectTo(BooksController, 'detail', { id }, { flash: { notice: '“{title}” is on the shelf.', title } });
  }
}
