import { Body, Get, Param, Post, Query, StreamableFile, UploadedFile, UseInterceptors } from '@nestjs/common';
import { FormException, FormView, ModelAndView, redirectTo, RenderView, ViewController } from 'nest-view-resolution';
import { BookStore, type Book } from './book-store.js';
import { BookDto, GENRES } from './book.dto.js';
import { CoverInterceptor, coverPipe, type Cover } from './cover.js';
import { BOOKS_CSV } from './csv.view-resolver.js';

const PAGE_SIZE = 8;

/** One page of the books that match the search `q`. */
interface BookList {
  readonly q: string;
  readonly books: Book[];
  readonly total: number;
  readonly page: number;
  readonly pages: number;
}

@ViewController('books')
export class BooksController {
  constructor(private readonly books: BookStore) {}

  /** One handler for the page, htmx's search results, JSON and CSV. */
  @Get()
  @RenderView('books/list', { htmxFragment: 'results' })
  list(@Query('q') q: string = '', @Query('page') asked: number = 1): BookList {
    const found = this.books.search(q);
    const pages = Math.ceil(found.length / PAGE_SIZE);
    // A page that does not exist gives the nearest one that does.
    const page = Math.max(1, Math.min(Math.trunc(asked) || 1, pages));
    return { q, books: found.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE), total: found.length, page, pages };
  }

  /** A link cannot set `Accept`, so the download names the CSV view itself. */
  @Get('export')
  export(): ModelAndView {
    return new ModelAndView(BOOKS_CSV, { books: this.books.search('') }, { download: 'books.csv' });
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
