import { fileURLToPath } from 'node:url';
import { Module } from '@nestjs/common';
import {
  ChainableUrlBasedViewResolver,
  InternalResourceViewResolver,
  nunjucksEngine,
  ViewResolutionModule,
  type ViewResolutionOptions,
} from 'nest-view-resolution';
import { HelpController } from './help.controller.js';

/** Where the help pages are, for `forRoot`. They extend the layout in `views`. */
export function helpFiles(views: string): Pick<ViewResolutionOptions, 'webRoot' | 'engines'> {
  return {
    webRoot: fileURLToPath(new URL('../web', import.meta.url)),
    engines: { njk: nunjucksEngine({ searchPaths: [views] }) },
  };
}

/** A chain as Spring has it: a page in WEB-INF/page shadows one in WEB-INF/jsp, and a name in neither is a 404. */
@Module({
  imports: [
    ViewResolutionModule.forFeature({
      resolvers: [
        new ChainableUrlBasedViewResolver({
          prefix: '/WEB-INF/page/',
          suffix: '.njk',
          viewNames: ['help/*'],
          order: 0,
        }),
        new InternalResourceViewResolver({ prefix: '/WEB-INF/jsp/', suffix: '.njk', viewNames: ['help/*'], order: 1 }),
      ],
    }),
  ],
  controllers: [HelpController],
})
export class HelpModule {}
