// An application of somebody else's. Its routes touch all that nest-internals.ts relies on.
import { join } from 'node:path';
import * as nest from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR, BaseExceptionFilter } from '@nestjs/core';
import * as views from 'nest-view-resolution';
import { map, of } from 'rxjs';

const { Body, Get, HttpCode, Post, Redirect, Res, Sse, UseGuards } = nest;
const { ModelAndView, ModelAndViewException } = views;

/** What a serializer does to a result. */
class Flatten implements nest.NestInterceptor {
  intercept(_: nest.ExecutionContext, next: nest.CallHandler) {
    return next
      .handle()
      .pipe(map((result) => (result instanceof ModelAndView ? JSON.parse(JSON.stringify(result)) : result)));
  }
}

@nest.Catch()
class CatchAll extends BaseExceptionFilter {}

const toLogin = {
  canActivate(): never {
    throw new ModelAndViewException('redirect:/login');
  },
};

@views.ViewController()
class Pages {
  @Get('page') page(@views.ViewModel() model: views.Model) {
    model.x ??= 'plain';
    return 'page';
  }
  @Post('save') save() {
    return new ModelAndView('redirect:/page', {}, { flash: { x: 'flashed' } });
  }
  @Post('forward') forward() {
    return new ModelAndView('forward:/target', { from: 'sender' });
  }
  @Post('include') include() {
    return new views.InternalResourceView('/target', { alwaysInclude: true, attributes: { from: 'outer' } });
  }
  @Post('target') target(@Body('word') word: string, @views.RequestAttribute('from') from: string) {
    return new ModelAndView('page', { x: `${word} ${from}` });
  }
  @Get('to-private') toPrivate() {
    return 'forward:/private';
  }
  @Get('private') secret() {
    return 'page';
  }
  @Get('bytes') bytes(): views.View {
    return { render: (_, exchange) => exchange.send(Buffer.from('bytes')) };
  }
  @Get('guarded') @UseGuards(toLogin) guarded() {}
  @Get('to-health') toHealth() {
    return 'redirect:/health';
  }
  @Post('code') @HttpCode(202) code() {
    return 'page';
  }
  @Post('passthrough') passthrough(@Res({ passthrough: true }) response: { status(code: number): void }) {
    response.status(201);
    return 'page';
  }
  @Get('own') own(@Res() response: { send(text: string): void }) {
    response.send('own');
    return 'page';
  }
  @Get('moved') @Redirect('/there') moved() {
    return 'page';
  }
  @Sse('events') events() {
    return of({ data: 'event' });
  }
}

export function appModule(root: string, handlers: 'all' | 'marked' = 'all'): nest.Type {
  const resolvers = [new views.NunjucksViewResolver({ root: join(root, 'views'), nunjucks: { autoescape: true } })];
  @nest.Module({
    imports: [views.ViewResolutionModule.forRoot({ resolvers, handlers, errorViews: true })],
    controllers: [Pages],
    providers:
      handlers === 'all'
        ? [
            { provide: APP_INTERCEPTOR, useClass: Flatten },
            { provide: APP_FILTER, useClass: CatchAll },
          ]
        : [],
  })
  class AppModule implements nest.NestModule {
    configure(consumer: nest.MiddlewareConsumer) {
      consumer.apply(toLogin.canActivate).forRoutes('private');
    }
  }
  return AppModule;
}
