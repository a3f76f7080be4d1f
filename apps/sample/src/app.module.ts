import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Module } from '@nestjs/common';
import {
  ContentNegotiatingViewResolver,
  JsonView,
  NunjucksViewResolver,
  ViewResolutionModule,
} from 'nest-view-resolution';
import { BooksModule } from './books/books.module.js';
import { helpFiles, HelpModule } from './help/help.module.js';
import { PagesController } from './pages/pages.controller.js';
import { forms } from './translations/form-errors.js';
import { translate } from './translations/translate.js';

const views = fileURLToPath(new URL('views', import.meta.url));
const assets = fileURLToPath(new URL('public', import.meta.url));
const htmx = dirname(createRequire(import.meta.url).resolve('htmx.org/dist/htmx.min.js'));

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
      assets: { root: assets, mounts: { htmx } },
      forms,
      timeZone: 'Europe/Berlin',
      locales: ['en', 'de'],
      translate,
      sharedModel: () => ({ shop: 'Marginalia' }),
      flash: { secret: process.env.FLASH_SECRET },
      ...helpFiles(views),
    }),
    BooksModule,
    HelpModule,
  ],
  controllers: [PagesController],
})
export class AppModule {}
