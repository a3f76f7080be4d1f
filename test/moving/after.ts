import { Body, Catch, Get, Module, NotFoundException, Param, Post } from '@nestjs/common';
import type { ArgumentsHost, ExceptionFilter } from '@nestjs/common';
import { APP_FILTER, NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import hbs from 'hbs';
import { ModelAndView, RenderView, ViewController, ViewRenderer } from 'nest-view-resolution';
import { expressEngine, TemplateViewResolver, ViewResolutionModule } from 'nest-view-resolution';

@ViewController('books')
class BooksController {
  private readonly books = ['Emma'];

  @Get()
  @RenderView('books/list')
  list() {
    return { books: this.books }; // The flash's notice joins the model by itself.
  }

  @Get('latest')
  latest() {
    return new ModelAndView('redirect:/books/{id}', { id: this.books.length });
  }

  @Get(':id')
  @RenderView('books/detail')
  detail(@Param('id') id: string) {
    const title = this.books[Number(id) - 1];
    if (!title) throw new NotFoundException('No such book');
    return { title };
  }

  @Post()
  add(@Body('title') title: string) {
    if (!title) return new ModelAndView('books/list', { books: this.books, error: 'Enter a title' }, { status: 422 });
    this.books.push(title);
    return new ModelAndView('redirect:/books', {}, { flash: { notice: `Added ${title}` } });
  }
}

@Catch(NotFoundException)
class NotFoundFilter implements ExceptionFilter {
  constructor(private readonly views: ViewRenderer) {}

  catch(error: NotFoundException, host: ArgumentsHost) {
    const http = host.switchToHttp();
    const page = new ModelAndView('not-found', { message: error.message }, { status: 404 });
    return this.views.send(http.getRequest(), http.getResponse(), page);
  }
}

@Module({
  imports: [
    ViewResolutionModule.forRoot({
      handlers: 'explicit',
      resolvers: [new TemplateViewResolver({ engine: expressEngine(hbs.__express), suffix: '.hbs' })],
      flash: { secret: process.env.SECRET },
    }),
  ],
  controllers: [BooksController],
  providers: [{ provide: APP_FILTER, useClass: NotFoundFilter }],
})
class AppModule {}

export async function createApp() {
  const app = await NestFactory.create<NestExpressApplication>(AppModule);
  app.setLocal('site', 'Marginalia');
  return app;
}
