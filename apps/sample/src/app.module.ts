import { fileURLToPath } from 'node:url';
import { Module } from '@nestjs/common';
import {
  ChainableUrlBasedViewResolver,
  ContentNegotiatingViewResolver,
  InternalResourceViewResolver,
  JsonView,
  nunjucksEngine,
  NunjucksViewResolver,
  ViewResolutionModule,
} from 'nest-view-resolution';
import { AssetsController } from './assets/assets.controller.js';
import { BooksModule } from './books/books.module.js';
import { PagesController } from './pages/pages.controller.js';

const views = fileURLToPath(new URL('views', import.meta.url));
const filters = {
  price: (cents: number, locale = 'en') => (cents / 100).toLocaleString(locale, { style: 'currency', currency: 'EUR' }),
};

@Module({
  imports: [
    BooksModule, // Its CsvViewResolver joins the chain by itself, at order 4.
    ViewResolutionModule.forRoot({
      resolvers: [
        new ContentNegotiatingViewResolver({ defaultViews: [new JsonView()] }),
        // Help pages: one in WEB-INF/page shadows one in WEB-INF/jsp, and a name in neither is a 404.
        new ChainableUrlBasedViewResolver({
          prefix: '/WEB-INF/page/',
          suffix: '.njk',
          viewNames: ['help/*'],
          order: 0,
        }),
        new InternalResourceViewResolver({ prefix: '/WEB-INF/jsp/', suffix: '.njk', viewNames: ['help/*'], order: 1 }),
        // The winter theme overrides the home page. Remove this line and it is spring again.
        new NunjucksViewResolver({ root: views, prefix: 'winter/', filters, order: 2 }),
        new NunjucksViewResolver({ root: views, localized: true, filters, order: 3 }),
      ],
      webRoot: fileURLToPath(new URL('web', import.meta.url)),
      engines: { njk: nunjucksEngine({ searchPaths: [views] }) },
      sharedModel: () => ({ shop: 'Marginalia' }),
      flash: { secret: process.env.FLASH_SECRET },
      errorViews: true,
      htmx: true,
    }),
  ],
  controllers: [PagesController, AssetsController],
})
export class AppModule {}
