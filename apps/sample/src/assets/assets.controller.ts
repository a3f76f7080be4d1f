import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import { Controller, Get, StreamableFile } from '@nestjs/common';

/** An ordinary controller. Templates link to its handlers like any others. */
@Controller('assets')
export class AssetsController {
  @Get('shop.css')
  styles(): StreamableFile {
    return new StreamableFile(createReadStream(new URL('../public/shop.css', import.meta.url)), { type: 'text/css' });
  }

  @Get('htmx.js')
  htmx(): StreamableFile {
    const file = createRequire(import.meta.url).resolve('htmx.org/dist/htmx.min.js');
    return new StreamableFile(createReadStream(file), { type: 'text/javascript' });
  }
}
