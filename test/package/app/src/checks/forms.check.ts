// Forms read Nest's parameter and pipe metadata, its pipes' exceptionFactory, and its mark for refused uploads.
import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as nest from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { Transform, Type } from 'class-transformer';
import { IsBoolean, IsInt, IsNotEmpty, ValidateNested } from 'class-validator';
import { z } from 'zod';
import {
  FormException,
  FormView,
  NunjucksViewResolver,
  RenderView,
  ViewController,
  ViewResolutionModule,
} from 'nest-view-resolution';
import { start } from './start.js';

class Row {
  @IsInt({ message: 'Count' }) count!: number;
}

class Order {
  @IsNotEmpty({ message: 'Title' }) title!: string;
  @IsBoolean() gift!: boolean;
  @ValidateNested({ each: true }) @Type(() => Row) items!: Row[];
}

const headers = { accept: 'text/html' };
const form = (fields: string) => ({ method: 'POST', headers, body: new URLSearchParams(fields) });

export async function check(platform: string): Promise<void> {
  const root = mkdtempSync(join(tmpdir(), 'forms-'));
  writeFileSync(
    join(root, 'form.njk'),
    "{% for e in form.errors %}{{ e.field }}={{ e.message }} {% endfor %}{{ form.value('items[5][count]') }}",
  );
  const views = () =>
    ViewResolutionModule.forRoot({
      handlers: 'explicit',
      helpers: true,
      resolvers: [new NunjucksViewResolver({ root })],
    });
  try {
    await checkPipes(platform, views());
    await checkPipeOptions(platform, views());
    if (await hasUploadInterceptors(platform)) await checkUploads(platform, views(), join(root, 'uploads'));
    if (process.env.NEST_MAJOR !== '11') await checkSchema(platform, views());
  } finally {
    rmSync(root, { recursive: true });
  }
}

async function checkPipes(platform: string, views: nest.DynamicModule): Promise<void> {
  @ViewController()
  class Orders {
    @nest.Get(':id') @RenderView('form') blank() {}

    @nest.Post(':id') @FormView() save(@nest.Param('id', nest.ParseIntPipe) _id: number, @nest.Body() order: Order) {
      return order;
    }
  }
  for (const scope of [nest.Scope.DEFAULT, nest.Scope.REQUEST]) {
    const providers = [{ provide: APP_PIPE, useClass: nest.ValidationPipe, scope }];
    const { app, answer, problems } = await start(platform, { imports: [views], controllers: [Orders], providers });
    try {
      const wrong = 'items[0][count]=1&items[5][count]=1,5&title=';
      assert.equal(await answer('/1', form(wrong)), '422 items[5][count]=Count title=Title 1,5');
      assert.match(await answer('/x', form(wrong)), /^400 .*numeric string/);
      assert.match(await answer('/1', form('a[__proto__][b]=1')), /^400 .*__proto__/);
      assert.equal(
        await answer('/1', form('title=a&items[7][count]=007')),
        '201 {"gift":false,"title":"a","items":[{"count":7}]}',
      );
      assert.deepEqual(problems, []);
    } finally {
      await app.close();
    }
  }
}

class Step {
  @IsBoolean({ groups: ['one'] }) terms!: boolean;
  @IsBoolean({ groups: ['two'] }) @Transform(({ value }) => value !== 'false') admin!: boolean;
  @IsInt({ groups: ['two'], message: 'Count' }) count!: number;
}

/** A form is converted by the protected options of the pipe instances that Nest runs. */
async function checkPipeOptions(platform: string, views: nest.DynamicModule): Promise<void> {
  // Nest 11.0 and 12.0 never run the constructor of a transient pipe, with or without this library.
  const { version } = JSON.parse(await readFile('node_modules/@nestjs/core/package.json', 'utf8'));
  const transient = /^1[12]\.0\./.test(version) ? [] : [nest.Scope.TRANSIENT];
  for (const scope of [nest.Scope.DEFAULT, nest.Scope.REQUEST, ...transient]) {
    @nest.Injectable({ scope })
    class StepTwo extends nest.ValidationPipe {
      constructor() {
        super({ transform: true, expectedType: Step, groups: ['two'] });
      }
    }

    @ViewController()
    class Steps {
      @nest.Post() @FormView('form') save(@nest.Body(StepTwo) step: object) {
        return { ...step };
      }

      @nest.Get() @FormView('form', { from: 'query' }) find(@nest.Query(StepTwo) step: object) {
        return { ...step };
      }

      @nest.Post('rows') @FormView('form') rows(
        @nest.Body('rows', new nest.ParseArrayPipe({ items: Row })) rows: Row[],
      ) {
        return rows;
      }
    }
    const { app, answer, problems } = await start(platform, { imports: [views], controllers: [Steps] });
    try {
      for (const saved of [await answer('/', form('count=07')), await answer('/?count=07', { headers })]) {
        assert.deepEqual(JSON.parse(saved.slice(4)), { admin: false, count: 7 });
      }
      assert.match(await answer('/?count=x', { headers }), /^422 count=Count/);
      assert.equal(await answer('/rows', form('rows[4][count]=07')), '201 [{"count":7}]');
      assert.deepEqual(problems, []);
    } finally {
      await app.close();
    }
  }
}

/** Fastify's came with Nest 12.1. */
async function hasUploadInterceptors(platform: string): Promise<boolean> {
  const { version } = JSON.parse(await readFile(`node_modules/@nestjs/platform-${platform}/package.json`, 'utf8'));
  return platform === 'express' || !/^(11|12\.0)\./.test(version);
}

async function checkUploads(platform: string, views: nest.DynamicModule, dest: string): Promise<void> {
  const { FileInterceptor } = await import(`@nestjs/platform-${platform}${platform === 'fastify' ? '/multipart' : ''}`);
  const validators = [new nest.MaxFileSizeValidator({ maxSize: 10, message: 'Big' })];

  @ViewController()
  class Covers {
    @nest.Post()
    @nest.UseInterceptors(FileInterceptor('cover', { dest, limits: { fileSize: 100 } }))
    @FormView('form')
    save(
      @nest.Body(nest.ValidationPipe) _order: Order,
      @nest.UploadedFile(new nest.ParseFilePipe({ validators })) _cover: unknown,
    ) {
      throw new FormException({ cover: 'Known' });
    }
  }
  const { app, answer } = await start(platform, { imports: [views], controllers: [Covers] });
  const upload = (title: string, size: number) => {
    const body = new FormData();
    body.set('title', title);
    body.set('cover', new Blob(['x'.repeat(size)]), 'cover.png');
    body.set('items[5][count]', '007');
    return answer('/', { method: 'POST', headers, body });
  };
  try {
    assert.equal(await upload('', 11), '422 title=Title cover=Big 007');
    assert.equal(await upload('a', 100_000), '422 cover=File too large 007');
    assert.equal(await upload('a', 5), '422 cover=Known 007');
    for (let tries = 0; tries < 100 && readdirSync(dest).length > 0; tries++) await setTimeout(20);
    assert.deepEqual(readdirSync(dest), []);
  } finally {
    await app.close();
  }
}

/** This file also compiles against Nest 11, which has neither the pipe nor the option. */
async function checkSchema(platform: string, views: nest.DynamicModule): Promise<void> {
  const Pipe = Reflect.get(nest, 'StandardSchemaValidationPipe' as string) as nest.Type<nest.PipeTransform>;
  const schema = z.object({ items: z.array(z.object({ count: z.coerce.number('Count') })) });

  @ViewController()
  class Orders {
    @nest.Post() @FormView('form') @nest.UsePipes(Pipe) save(@nest.Body({ schema } as never) _order: unknown) {}
  }
  const { app, answer } = await start(platform, { imports: [views], controllers: [Orders] });
  try {
    assert.equal(await answer('/', form('items[5][count]=1,5')), '422 items[5][count]=Count 1,5');
  } finally {
    await app.close();
  }
}
