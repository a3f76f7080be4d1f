// Serves one folder, through the option `assets` or through Nest's useStaticAssets.
import { Module } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { ViewResolutionModule } from 'nest-view-resolution';
import { configuration } from '../processes/configuration.js';
import type { PlatformName } from '../processes/protocol.js';
import { createApp, serve } from '../processes/serve.js';

export interface AssetServerConfig {
  readonly platform: PlatformName;
  readonly kind: 'library' | 'static';
  readonly root: string;
}

const { platform, kind, root } = configuration<AssetServerConfig>();

@Module({
  imports: kind === 'library' ? [ViewResolutionModule.forRoot({ handlers: 'explicit', assets: { root } })] : [],
})
class AssetsModule {}

const app = await createApp(AssetsModule, platform);
if (kind === 'static') {
  if (platform === 'express') (app as NestExpressApplication).useStaticAssets(root, { prefix: '/assets/' });
  else (app as NestFastifyApplication).useStaticAssets({ root, prefix: '/assets/' });
}
await serve(app);
