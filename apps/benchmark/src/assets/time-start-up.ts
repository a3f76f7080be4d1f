// Prints what creating an application with this folder of assets costs a new process, as JSON.
import { Module } from '@nestjs/common';
import { ViewResolutionModule } from 'nest-view-resolution';
import { configuration } from '../processes/configuration.js';
import { createApp } from '../processes/serve.js';

export interface StartUpCost {
  readonly milliseconds: number;
  readonly cpuMilliseconds: number;
  readonly peakBytes: number;
}

const { root } = configuration<{ root?: string }>();

@Module({ imports: [ViewResolutionModule.forRoot({ handlers: 'explicit', assets: root ? { root } : undefined })] })
class AssetsModule {}

const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
const app = await (await createApp(AssetsModule, 'express')).init();
const { user, system } = process.cpuUsage(cpuBefore);
const cost: StartUpCost = {
  milliseconds: performance.now() - start,
  cpuMilliseconds: (user + system) / 1000,
  peakBytes: process.resourceUsage().maxRSS * 1024,
};
console.log(JSON.stringify(cost));
await app.close();
