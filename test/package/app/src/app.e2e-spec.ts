// Run by Jest in the CommonJS applications, with the configuration that `nest new` writes.
import { expect, jest, test } from '@jest/globals';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { recordViews } from 'nest-view-resolution/testing';
import request from 'supertest';
import { appModule } from './app.module';

test('a testing module renders a page behind a forward', async () => {
  const { ExpressAdapter, FastifyAdapter } = jest.requireActual<Record<string, new () => AbstractHttpAdapter>>(
    `@nestjs/platform-${process.env.PLATFORM}`,
  );
  const module = await Test.createTestingModule({ imports: [appModule(__dirname)] }).compile();
  const app = await module.createNestApplication(new (ExpressAdapter ?? FastifyAdapter)()).init();
  await app.getHttpAdapter().getInstance().ready?.();
  const recorder = recordViews(app);
  await request(app.getHttpServer()).post('/forward').send({ word: 'tested' }).expect(200, 'page tested sender\n');
  expect(recorder.last.model).toEqual({ x: 'tested sender' });
  await app.close();
});
