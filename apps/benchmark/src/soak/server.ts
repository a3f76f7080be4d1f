import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { Body, Controller, Get, Module, Param, Post, StreamableFile } from '@nestjs/common';
import { InternalResourceView, ModelAndView, NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';
import type { PlatformName } from '../processes/protocol.js';
import { configuration } from '../processes/configuration.js';
import { createApp, serve } from '../processes/serve.js';

@Controller()
class SoakController {
  @Get('page/:token')
  page(): string {
    return 'page';
  }

  @Post('save')
  save(@Body('token') token: string): ModelAndView {
    return new ModelAndView('redirect:/page/{token}', { token }, { flash: { notice: `saved ${token}` } });
  }

  @Post('forward')
  forward(): string {
    return 'forward:/echo';
  }

  @Post('include')
  include(): InternalResourceView {
    return new InternalResourceView('/echo', { alwaysInclude: true });
  }

  @Post('echo')
  echo(@Body('token') token: string): ModelAndView {
    return new ModelAndView('page', { token: setTimeout(1, token) });
  }

  @Get('miss/:token')
  miss(@Param('token') token: string): string {
    return `absent/${token}`;
  }

  @Get('drop/:target')
  drop(@Param('target') target: string): string {
    return `forward:/${target}`;
  }

  @Get('endless')
  endless(): StreamableFile {
    return new StreamableFile(Readable.from(drip()));
  }

  @Get('slow')
  slow(): ModelAndView {
    return new ModelAndView('page', { token: setTimeout(30) });
  }
}

/** Keeps a timer open for as long as it is read, so a stream that is left behind shows among the handles. */
async function* drip(): AsyncGenerator<string> {
  for (;;) yield await setTimeout(2, 'drip');
}

const { platform, secret } = configuration<{ platform: PlatformName; secret: string }>();

@Module({
  imports: [
    ViewResolutionModule.forRoot({
      resolvers: [new NunjucksViewResolver({ root: join(import.meta.dirname, 'views') })],
      sharedModel: ({ request }) => ({ visitor: request.headers['x-visitor'] }),
      flash: { secret },
    }),
  ],
  controllers: [SoakController],
})
class SoakModule {}

await serve(await createApp(SoakModule, platform));
