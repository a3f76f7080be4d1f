import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as nest from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { NunjucksViewResolver, ViewResolutionModule, type ViewResolutionModuleOptions } from 'nest-view-resolution';

/** Each application has only its own platform's packages, so none of them can be imported for its types. */
export type Untyped = ReturnType<typeof JSON.parse>;

/** A package's default export, or else the package. */
export async function load(name: string): Promise<Untyped> {
  const module = await import(name);
  return module.default ?? module;
}

interface Setup extends nest.ModuleMetadata {
  templates: Record<string, string>;
  options?: ViewResolutionModuleOptions;
  adapterOptions?: object;
  middleware?: (request: Untyped, response: Untyped, next: () => void) => void;
}

/** Runs `use` with an application that has not been started, and gives what that logged as errors and warnings. */
export async function withSite(
  platform: string,
  setup: Setup,
  use: (app: Untyped) => Promise<void>,
): Promise<unknown[]> {
  const { templates, options, adapterOptions, middleware, ...metadata } = setup;
  const root = mkdtempSync(join(tmpdir(), 'views-'));
  for (const [name, text] of Object.entries(templates)) writeFileSync(join(root, `${name}.njk`), text);
  const views = ViewResolutionModule.forRoot({
    handlers: 'explicit',
    resolvers: [new NunjucksViewResolver({ root })],
    flash: { secret: 'a secret' },
    ...options,
  });
  @nest.Module({ ...metadata, imports: [views, ...(metadata.imports ?? [])] })
  class AppModule {
    configure(consumer: nest.MiddlewareConsumer) {
      if (middleware) consumer.apply(middleware).forRoutes('{*all}');
    }
  }
  const { ExpressAdapter, FastifyAdapter } = await import(`@nestjs/platform-${platform}`);
  const problems: unknown[] = [];
  const note = (problem: unknown) => problems.push(problem);
  const adapter = ExpressAdapter ? new ExpressAdapter() : new FastifyAdapter(adapterOptions);
  const logger = { log() {}, warn: note, error: note };
  const app = await NestFactory.create(AppModule, adapter, { logger, abortOnError: false });
  try {
    await use(app);
    return problems;
  } finally {
    await app.close();
    rmSync(root, { recursive: true });
  }
}

/** Starts the application on loopback, and gives a client that keeps its cookies. */
export async function visit(app: Untyped) {
  await app.listen(0, '127.0.0.1');
  const base = await app.getUrl();
  const jar = new Map<string, string>();
  return async (path: string, form?: Record<string, string>) => {
    const headers = { cookie: [...jar].map((pair) => pair.join('=')).join('; '), connection: 'close' };
    const body = form && new URLSearchParams(form);
    const response = await fetch(base + path, { method: form ? 'POST' : 'GET', body, headers, redirect: 'manual' });
    for (const cookie of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(cookie) ?? [];
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    const text = await response.text();
    return { headers: response.headers, text, line: `${response.status} ${response.headers.get('location') ?? text}` };
  };
}
