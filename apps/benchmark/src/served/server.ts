// One contender of the benchmark. Each loads only what it needs, since loading Nunjucks alone slows a process down.
import { Controller, Get, Header, Module, Render, UseInterceptors } from '@nestjs/common';
import type { INestApplication, ModuleMetadata, NestInterceptor } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { readFileSync } from 'node:fs';
import type { Server } from 'node:http';
import type { Environment } from 'nunjucks';
import { map, tap, timeout } from 'rxjs';
import { loadModel, SEARCH_PATHS, VIEWS } from '../pages.js';
import { configuration } from '../processes/configuration.js';
import type { PlatformName } from '../processes/protocol.js';
import { createApp, serve } from '../processes/serve.js';
import { FILTERS } from '../service-model.js';

export interface ServerConfig {
  readonly platform: PlatformName;
  readonly kind: 'library' | 'render' | 'ceiling' | 'form';
  readonly page: string;
  readonly rows?: number;
  readonly resolvers?: number;
  readonly handlers?: 'explicit' | 'marked';
  readonly fields?: number;
  /** For the ceiling: the file that holds the finished page. */
  readonly finished?: string;
}

interface Contender {
  readonly imports?: ModuleMetadata['imports'];
  readonly decorator: MethodDecorator;
  readonly result: unknown;
  readonly prepare?: (app: INestApplication) => void;
}

const metrics = { answered: 0 };

/** What APIs commonly have around a route: a metric, a time limit and an envelope. */
const INTERCEPTORS: NestInterceptor[] = [
  { intercept: (_, next) => next.handle().pipe(tap(() => metrics.answered++)) },
  { intercept: (_, next) => next.handle().pipe(timeout(60_000)) },
  { intercept: (_, next) => next.handle().pipe(map((data: unknown) => ({ data }))) },
];

const config = configuration<ServerConfig>();
const model = loadModel(config.page, config.rows);

const contenders: Record<Exclude<ServerConfig['kind'], 'form'>, () => Contender | Promise<Contender>> = {
  async library() {
    const { NunjucksViewResolver, RenderView, ViewResolutionModule } = await import('nest-view-resolution');
    const { resolvers: count = 1, handlers = 'explicit' } = config;
    // Only the last resolver has the page.
    const prefixes = Array.from({ length: count }, (_, index) => (index < count - 1 ? `theme${index}/` : ''));
    const resolvers = prefixes.map(
      (prefix) => new NunjucksViewResolver({ root: VIEWS, searchPaths: SEARCH_PATHS, filters: FILTERS, prefix }),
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
    const onConfigure = (env: Environment): void => {
      for (const [name, filter] of Object.entries(FILTERS)) env.addFilter(name, filter);
    };
    const prepare = (app: INestApplication): void => {
      if (config.platform === 'express') {
        const express = (app as NestExpressApplication).getHttpAdapter().getInstance();
        onConfigure(nunjucks.configure(folders, { express }));
      } else {
        const viewOptions = { engine: { nunjucks }, templates: folders as never, options: { onConfigure } };
        (app as NestFastifyApplication).setViewEngine(viewOptions);
      }
    };
    return { decorator: Render(`${config.page}.njk`), result: model, prepare };
  },

  ceiling: () => ({
    decorator: Header('Content-Type', 'text/html; charset=utf-8'),
    result: config.finished && readFileSync(config.finished, 'utf8'),
  }),
};

async function createPageApp({
  imports,
  decorator: Answer,
  result,
  prepare,
}: Contender): Promise<INestApplication<Server>> {
  @Controller()
  class BenchmarkController {
    @Get('page')
    @Answer
    page(): unknown {
      return result;
    }

    @Get('json')
    json(): object {
      return { id: 1, name: 'Widget' };
    }

    @Get('intercepted')
    @UseInterceptors(...INTERCEPTORS)
    intercepted(): object {
      return this.json();
    }
  }

  @Module({ imports, controllers: [BenchmarkController] })
  class BenchmarkModule {}

  const app = await createApp(BenchmarkModule, config.platform);
  prepare?.(app);
  return app;
}

if (config.kind === 'form') {
  const { formModule } = await import('./form-module.js');
  await serve(await createApp(formModule(config.fields ?? 1), config.platform));
} else {
  await serve(await createPageApp(await contenders[config.kind]()));
}
