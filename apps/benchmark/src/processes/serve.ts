import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { INestApplication, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { PlatformName, Question, Vitals } from './protocol.js';

export function createApp(module: Type, platform: PlatformName): Promise<INestApplication<Server>> {
  return NestFactory.create(module, platform === 'express' ? new ExpressAdapter() : new FastifyAdapter(), {
    logger: false,
  });
}

/** Serves on loopback and answers the parent process, until that disconnects or dies. */
export async function serve(app: INestApplication<Server>): Promise<void> {
  await app.listen(0, '127.0.0.1');
  process.once('disconnect', () => process.exit());
  process.on('message', (question: Question) => {
    if (question === 'vitals after gc') globalThis.gc?.();
    const { user, system } = process.cpuUsage();
    // Node opens standard output and error whenever they are first touched.
    const handles = process.getActiveResourcesInfo().filter((kind) => kind !== 'PipeWrap' && kind !== 'TTYWrap');
    process.send?.({
      cpuMicroseconds: user + system,
      heapBytes: process.memoryUsage().heapUsed,
      handles,
    } satisfies Vitals);
  });
  process.send?.((app.getHttpServer().address() as AddressInfo).port);
}
