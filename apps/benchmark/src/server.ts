// One contender of the benchmark. Each loads only what it needs, since loading Nunjucks alone slows a process down.
import { Controller, Get, Header, Module, Render, type INestApplication, type ModuleMetadata } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { readFileSync } from 'node:fs';
import { loadModel, SEARCH_PATHS, VIEWS } from './pages.js';
import type { PlatformName } from './processes/protocol.js';
import { configuration, createApp, serve } from './processes/serve.js';

export interface ServerConfig {
  readonly platform: PlatformName;
  readonly kind: 'library' | 'render' | 'ceiling';
  readonly page: string;
  readonly rows?: number;
  readonly resolvers?: number;
  readonly handlers?: 'all' | 'marked';
  /** For the ceiling: the file that holds the finished page. */
  readonly finished?: string;
}

interface Contender {
  readonly imports?: ModuleMetadata['imports'];
  readonly decorator: MethodDecorator;
  readonly result: unknown;
  prepare?(app: INestApplication): void;
}

const config = configuration<ServerConfig>();
const model = loadModel(config.rows);

const contenders: Record<ServerConfig['kind'], () => Contender | Promise<Contender>> = {
  async library() {
    const { NunjucksViewResolver, RenderView, ViewResolutionModule } = await import('nest-view-resolution');
    const { resolvers: count = 1, handlers } = config;
    // Only the last resolver has the page.
    const prefixes = Array.from({ length: count }, (_, index) => (index < count - 1 ? `theme${index}/` : ''));
    const resolvers = prefixes.map(
      (prefix) => new NunjucksViewResolver({ root: VIEWS, searchPaths: SEARCH_PATHS, prefix }),
    );
    return {
      imports: [ViewResolutionModule.forRoot({ resolvers, handlers })],
      decorator: RenderView(config.page),
      result: model,
    };
  },

  async render() {
    const { default: nunjucks } = await import('nunjucks');
    const folders = [VIEWS, ...SEARCH_PATHS];
    const prepare = (app: INestApplication): void => {
      if (config.platform === 'express')
        nunjucks.configure(folders, { express: (app as NestExpressApplication).getHttpAdapter().getInstance() });
      else (app as NestFastifyApplication).setViewEngine({ engine: { nunjucks }, templates: folders as never });
    };
    return { decorator: Render(`${config.page}.njk`), result: model, prepare };
  },

  ceiling: () => ({
    decorator: Header('Content-Type', 'text/html; charset=utf-8'),
    result: config.finished && readFileSync(config.finished, 'utf8'),
  }),
};

const contender = await contenders[config.kind]();
const { decorator: Answer } = contender;

@Controller()
class BenchmarkController {
  @Get('page')
  @Answer
  page(): unknown {
    return contender.result;
  }

  @Get('json')
  json(): object {
    return { id: 1, name: 'Widget' };
  }
}

@Module({ imports: contender.imports, controllers: [BenchmarkController] })
class BenchmarkModule {}

const app = await createApp(BenchmarkModule, config.platform);
contender.prepare?.(app);
await serve(app);
