import { Body, Get, Param, Post, Query, StreamableFile, UploadedFile, UseInterceptors } from '@nestjs/common';
import { FormException, FormView, ModelAndView, redirectTo, RenderView, ViewController } from 'nest-view-resolution';
import { BookStore, type Book } from './book-store.js';
import { BookDto, GENRES } from './book.dto.js';
import { CoverInterceptor, coverPipe, type Cover } from './cover.js';

@ViewController('books')
export class BooksController {
  constructor(private readonly books: BookStore) {}

  /** One handler for the page, htmx's search results, JSON and CSV. */
  @Get()
  @RenderView('books/list', { htmxFragment: 'results' })
  list(@Query('q') q: string = ''): { q: string; books: Book[] } {
    return { q, books: this.books.search(q) };
  }

  /** A link cannot set `Accept`, so the download has a view name that only the CSV resolver knows. */
  @Get('export')
  export(): ModelAndView {
    return new ModelAndView('books/export', { books: this.books.search('') });
  }

  /** One form adds and edits. A link to it takes the first path that its variables fill. */
  @Get([':id/edit', 'new'])
  @RenderView('books/form')
  form(@Param('id') id?: number): { book?: Book; genres: string[] } {
    return { book: id === undefined ? undefined : this.books.get(id), genres: GENRES };
  }

  /** When a pipe or the handler refuses the form, the GET of the same URL shows it again. */
  @Post([':id/edit', 'new'])
  @FormView()
  @UseInterceptors(CoverInterceptor)
  save(@Body() details: BookDto, @UploadedFile(coverPipe) cover?: Cover, @Param('id') edited?: number): ModelAndView {
    const twin = this.books.search(details.title).find(({ title }) => title === details.title);
    if (twin && twin.id !== edited) throw new FormException({ title: 'That book is on the shelf already' });
    const { id, title } = this.books.save(details, cover, edited);
    return redirectTo(BooksController, 'detail', { id }, { flash: { notice: '“{title}” is on the shelf.', title } });
  }

  @Get(':id')
  @RenderView('books/detail')
  detail(@Param('id') id: number): { book: Book } {
    return { book: this.books.get(id) };
  }

  @Get(':id/cover')
  cover(@Param('id') id: number): StreamableFile {
    const { buffer, mimetype } = this.books.coverOf(id);
    return new StreamableFile(buffer, { type: mimetype });
  }

  @Post(':id/delete')
  remove(@Param('id') id: number): ModelAndView {
    const { title } = this.books.get(id);
    this.books.remove(id);
    return redirectTo(BooksController, 'list', {}, { flash: { notice: '“{title}” is off the shelf.', title } });
  }
}
