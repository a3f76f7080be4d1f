import { Body, Catch, Controller, Get, Module, NotFoundException, Param, Post } from '@nestjs/common';
import { Redirect, Render, Req, Res, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { APP_FILTER, NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import flash from 'connect-flash';
import type { Request, Response } from 'express';
import session from 'express-session';

@Controller('books')
class BooksController {
  private readonly books = ['Emma'];

  @Get()
  @Render('books/list')
  list(@Req() request: Request) {
    return { books: this.books, notice: request.flash('notice')[0] };
  }

  @Get('latest')
  @Redirect()
  latest() {
    return { url: `/books/${this.books.length}` };
  }

  @Get(':id')
  detail(@Param('id') id: string, @Res() response: Response) {
    const title = this.books[Number(id) - 1];
    if (!title) throw new NotFoundException('No such book');
    response.render('books/detail', { title });
  }

  @Post()
  add(@Body('title') title: string, @Req() request: Request, @Res() response: Response) {
    if (!title) return response.status(422).render('books/list', { books: this.books, error: 'Enter a title' });
    this.books.push(title);
    request.flash('notice', `Added ${title}`);
    response.redirect('/books');
  }
}

@Catch(NotFoundException)
class NotFoundFilter implements ExceptionFilter {
  catch(error: NotFoundException, host: ArgumentsHost) {
    const response = host.switchToHttp().getResponse<Response>();
    response.status(404).render('not-found', { message: error.message });
  }
}

@Module({
  controllers: [BooksController],
  providers: [{ provide: APP_FILTER, useClass: NotFoundFilter }],
})
class AppModule {}

export async function createApp() {
  const app = await NestFactory.create<NestExpressApplication>(AppModule);
  app.setBaseViewsDir('views');
  app.setViewEngine('hbs');
  app.use(session({ secret: process.env.SECRET!, resave: false, saveUninitialized: false }), flash());
  app.setLocal('site', 'Marginalia');
  return app;
}
