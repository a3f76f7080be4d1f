import { fileURLToPath } from 'node:url';
import { Module } from '@nestjs/common';
import {
  ContentNegotiatingViewResolver,
  JsonView,
  NunjucksViewResolver,
  ViewResolutionModule,
} from 'nest-view-resolution';
import { AssetsController } from './assets/assets.controller.js';
import { BooksModule } from './books/books.module.js';
import { helpFiles, HelpModule } from './help/help.module.js';
import { PagesController } from './pages/pages.controller.js';
import { translate } from './translations/translate.js';

const views = fileURLToPath(new URL('views', import.meta.url));

@Module({
  imports: [
    ViewResolutionModule.forRoot({
      handlers: 'explicit',
      helpers: true,
      errorViews: true,
      htmx: true,
      debug: process.env.NODE_ENV === 'development',
      checkViews: true,
      resolvers: [
        new ContentNegotiatingViewResolver({ defaultViews: [new JsonView()] }),
        // The winter theme overrides the home page. Remove this line and it is spring again.
        new NunjucksViewResolver({ root: views, prefix: 'winter/', order: 0 }),
        new NunjucksViewResolver({ root: views, localized: true, order: 1 }),
      ],
      locales: ['en', 'de'],
      translate,
      sharedModel: () => ({ shop: 'Marginalia' }),
      flash: { secret: process.env.FLASH_SECRET },
      ...helpFiles(views),
    }),
    BooksModule,
    HelpModule,
  ],
  controllers: [PagesController, AssetsController],
})
export class AppModule {}
