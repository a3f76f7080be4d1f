import 'reflect-metadata';
import { afterEach, describe } from '@jest/globals';
import { All, Controller, Logger, Module, Req } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';
import { send, visitor } from './client.js';
import { folder } from './folder.js';

const running = [];
afterEach(async () => {
  for (const app of running.splice(0)) await app.close();
});

/** Runs a suite once for each platform, with a function that starts an application on it. */
export function onBothPlatforms(title, suite) {
  describe.each(['express', 'fastify'])(`${title} on %s`, (platform) => {
    suite((setup) => startApp(platform, setup), platform);
  });
}

/** A controller made of `{ '/path': (request) => result }`, for every method. */
export function controllerOf(routes) {
  @Controller()
  class Routes {}
  for (const [path, handle] of Object.entries(routes)) {
    addHandler(Routes, path, (request) => (handle as (request) => unknown)(request), [All(path)], [Req()]);
  }
  return Routes;
}

export function addHandler(controller, name, handler, decorators, parameters = []) {
  const descriptor = { value: handler, configurable: true, writable: true };
  Object.defineProperty(controller.prototype, name, descriptor);
  parameters.forEach((decorate, index) => decorate(controller.prototype, name, index));
  for (const decorate of decorators) decorate(controller.prototype, name, descriptor);
}

/**
 * Starts a real application on loopback, which is closed after the test.
 * `files` go in a temporary folder. `options`, or a function of that folder, are the module's; by default one Nunjucks
 * resolver serves the folder, with the options in `resolver`.
 */
export async function startApp(platform, setup) {
  const { files, routes, controllers = [], providers = [], imports = [], configure, before } = setup;
  const root = setup.root ?? folder(files);
  const given = typeof setup.options === 'function' ? setup.options(root) : setup.options;
  const options = { handlers: 'all', resolvers: [new NunjucksViewResolver({ root, ...setup.resolver })], ...given };

  @Module({
    imports: [...(setup.module ?? [ViewResolutionModule.forRoot(options)]), ...imports],
    controllers: [...controllers, ...(routes ? [controllerOf(routes)] : [])],
    providers,
  })
  class AppModule {
    configure(consumer) {
      configure?.(consumer);
    }
  }

  const errors = [];
  const warnings = [];
  const logger = { log() {}, error: (error) => errors.push(error), warn: (message) => warnings.push(message) };
  // Fastify reports a second reply to its own logger only.
  const stream = { write: (line) => warnings.push(line) };
  const adapter =
    platform === 'express'
      ? new ExpressAdapter()
      : new FastifyAdapter({
          logger: { level: 'warn', stream },
          routerOptions: { ignoreTrailingSlash: true },
          ...setup.fastify,
        });
  setup.adapter?.(adapter);
  const app = await NestFactory.create(AppModule, adapter, {
    logger,
    abortOnError: false,
    forceCloseConnections: true,
    ...setup.nest,
  });
  running.push(app);
  await before?.(app);
  await app.listen(setup.port ?? 0, '127.0.0.1');
  // Nest has one logger for the process, so the application that is asked takes it back.
  app.getHttpServer().prependListener('request', () => Logger.overrideLogger(logger));
  const { port } = app.getHttpServer().address();
  return {
    app,
    root,
    port,
    errors,
    warnings,
    codes: () => errors.map((error) => error.code),
    get: (path, headers = {}) => send(port, path, { headers }),
    post: (path, json = undefined, headers = {}) => visitor(port).post(path, json, headers),
    send: (path, request) => send(port, path, request),
    visitor: (jar = undefined) => visitor(port, jar),
  };
}

export function closeLater(app) {
  running.push(app);
  return app;
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 1000) throw new Error(`Never became true: ${condition}`);
    await pause(10);
  }
}

export async function inProduction(run) {
  const before = process.env.NODE_ENV;
  process.env.NODE_ENV = 'production';
  try {
    await run();
  } finally {
    process.env.NODE_ENV = before;
  }
}
