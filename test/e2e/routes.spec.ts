import { expect, test } from '@jest/globals';
import { Controller, Get, Param, VersioningType } from '@nestjs/common';
import { redirectTo, ViewRenderer } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';

@Controller('books')
class BooksController {
  @Get() list() {
    return {};
  }
  @Get(':id') detail(@Param() params) {
    return { ...params };
  }
}

onBothPlatforms('Links to routes', (start) => {
  test('routeUrl has the prefix and the version', async () => {
    const { app, get } = await start({
      controllers: [BooksController],
      routes: { '/go': () => redirectTo(BooksController, 'detail', { id: 7, q: 'a' }) },
      before: (app) => app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI, defaultVersion: '1' }),
    });
    const url = app.get(ViewRenderer).routeUrl(BooksController, 'detail', { id: 'a/b' }, { q: [1, 2] });
    expect(url).toBe('/api/v1/books/a%2Fb?q=1&q=2');
    expect((await get(url)).json()).toEqual({ id: 'a/b' });
    expect((await get('/api/v1/go')).location).toBe('/api/v1/books/7?q=a');
  });
});
