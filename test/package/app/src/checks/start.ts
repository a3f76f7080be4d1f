import * as nest from '@nestjs/common';
import { NestFactory } from '@nestjs/core';

/** Starts an application on loopback. `problems` collects what it logs as errors and warnings. */
export async function start(
  platform: string,
  metadata: nest.ModuleMetadata,
  options: object = {},
  before?: (app: nest.INestApplication) => Promise<void>,
) {
  @nest.Module(metadata)
  class AppModule {}
  const { ExpressAdapter, FastifyAdapter } = await import(`@nestjs/platform-${platform}`);
  const problems: unknown[] = [];
  const note = (problem: unknown) => problems.push(problem);
  const logger = { log() {}, warn: note, error: note };
  const adapter = new (ExpressAdapter ?? FastifyAdapter)();
  const app = await NestFactory.create(AppModule, adapter, { logger, abortOnError: false, ...options });
  await before?.(app);
  await app.listen(0, '127.0.0.1');
  const base = await app.getUrl();
  /** The status, and the location or else the body. */
  const answer = async (path: string, init: RequestInit = {}) => {
    const response = await fetch(base + path, { redirect: 'manual', ...init });
    const text = await response.text();
    return `${response.status} ${response.headers.get('location') ?? text}`;
  };
  return { app, base, problems, answer };
}

/** A resolver whose views print their name and their model. */
export const printing = {
  resolveViewName: (name: string) =>
    /^(redirect|forward):/.test(name)
      ? null
      : {
          render: (model: object, exchange: { send(text: string): void }) =>
            exchange.send(`${name}: ${Object.values(model).map((value) => JSON.stringify(value))}`),
        },
};
