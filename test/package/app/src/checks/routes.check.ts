// Links come from Nest's RoutePathFactory and route metadata, which are not public.
import assert from 'node:assert/strict';
import {
  Controller,
  Get,
  Module,
  Param,
  Post,
  RequestMethod,
  Version,
  VERSION_NEUTRAL,
  VersioningType,
} from '@nestjs/common';
import { NestFactory, RouterModule } from '@nestjs/core';
import { redirectTo, ViewRenderer, ViewResolutionModule } from 'nest-view-resolution';

@Controller(['books', 'titles'])
class BooksController {
  @Get('neutral') @Version(VERSION_NEUTRAL) neutral() {
    return { reached: 'neutral' };
  }

  @Get('open') open() {
    return { reached: 'open' };
  }

  @Post('open') save() {
    return redirectTo(BooksController, 'detail', { id: 'a/b' });
  }

  @Get(':id') @Version(['2', '3']) detail(@Param('id') id: string) {
    return { reached: id };
  }
}

@Module({ controllers: [BooksController] })
class ShopModule {}

@Module({
  imports: [
    ViewResolutionModule.forRoot({ handlers: 'all' }),
    ShopModule,
    RouterModule.register([{ path: 'shop', module: ShopModule }]),
  ],
})
class AppModule {}

export async function check(platform: string): Promise<void> {
  const { ExpressAdapter, FastifyAdapter } = await import(`@nestjs/platform-${platform}`);
  const app = await NestFactory.create(AppModule, new (ExpressAdapter ?? FastifyAdapter)(), { logger: false });
  app.setGlobalPrefix('api', { exclude: [{ path: 'shop/books/open', method: RequestMethod.GET }] });
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
  await app.listen(0, '127.0.0.1');
  try {
    const views = app.get(ViewRenderer);
    const links = [
      [views.routeUrl(BooksController, 'neutral'), '/api/shop/books/neutral', 'GET', 'neutral'],
      [views.routeUrl(BooksController, 'open'), '/v1/shop/books/open', 'GET', 'open'],
      [views.routeUrl(BooksController, 'detail', { id: 'ü?' }), '/api/v2/shop/books/%C3%BC%3F', 'GET', 'ü?'],
      [views.routeUrl(BooksController, 'save'), '/api/v1/shop/books/open', 'POST', 'a/b'],
    ];
    for (const [url, expected, method, reached] of links) {
      assert.equal(url, expected);
      assert.deepEqual(await (await fetch((await app.getUrl()) + url, { method })).json(), { reached });
    }
  } finally {
    await app.close();
  }
}
