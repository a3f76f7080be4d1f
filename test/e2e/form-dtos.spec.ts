import { expect, test } from '@jest/globals';
import { Body, Controller, Post, UseInterceptors, ValidationPipe } from '@nestjs/common';
import { PartialType, PickType } from '@nestjs/mapped-types';
import { Expose, Transform, Type } from 'class-transformer';
import { Equals, IsArray, IsEmail, IsEnum, IsIn, IsNotEmpty, IsOptional, ValidateNested } from 'class-validator';
import { FormView } from 'nest-view-resolution';
import { addHandler, onBothPlatforms } from '../support/app.js';
import { multipart, REPORT, reportModel, shown, uploadsOf, urlencoded } from '../support/form.js';

enum Level {
  Low,
  High,
}

enum Floor {
  First = '1',
}

class Choices {
  @IsEnum(Level, { each: true }) levels: Level[];
  @IsEnum(Floor, { each: true }) floors: Floor[];
  @IsIn([1, 2, null]) stars: 1 | 2 | null;
  @Equals(true, { message: 'Accept the terms' }) terms: true | 'later';
}

class Converting {
  @Transform(({ value }) => value.trim()) @IsNotEmpty({ message: 'Enter a title' }) title: string;
  @Transform(({ value }) => value?.trim()) @IsOptional() @IsEmail() email: string;
  @Transform(({ value }) => (Array.isArray(value) ? value : value.split(','))) @IsArray() tags: string[];
}

class Address {
  @Expose({ name: 'post_code' }) @IsNotEmpty({ message: 'Enter a post code' }) postCode: string;
  @IsOptional() city: string;
}

class Delivery {
  @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
}

class Gift extends Delivery {
  @Expose({ name: 'gift_wrap' }) @IsIn(['red'], { message: 'Choose a paper' }) giftWrap: string;
}

class Book {
  @IsNotEmpty({ message: 'Enter a title' }) title: string;
  @IsNotEmpty() year: number;
  @ValidateNested({ each: true }) @Type(() => Choices) choices: Choices[];
}

class Picked extends PickType(Book, ['year', 'choices']) {}
class Loose extends PartialType(Book) {}
class Strict extends PartialType(Book, { skipNullProperties: false }) {}

onBothPlatforms('the DTO of a form', (start, platform) => {
  @Controller()
  class Forms {
    @Post('upload')
    @FormView('report')
    @UseInterceptors(uploadsOf(platform).NoFilesInterceptor())
    upload(@Body(ValidationPipe) _gift: Gift) {}
  }
  for (const dto of [Choices, Converting, Delivery, Gift, Picked, Loose, Strict]) {
    Reflect.defineMetadata('design:paramtypes', [dto], Forms.prototype, dto.name);
    const body = Body(new ValidationPipe({ transform: true }));
    addHandler(Forms, dto.name, (given) => given, [Post(dto.name), FormView('report')], [body]);
  }

  async function startForms() {
    const options = { helpers: true, sharedModel: reportModel };
    const site = await start({ files: { 'report.njk': REPORT }, options, controllers: [Forms] });
    const submit = (dto, fields) => site.send(`/${dto.name}`, urlencoded(fields));
    return {
      ...site,
      bound: async (dto, fields) => (await submit(dto, fields)).json(),
      errorsOf: async (dto, fields) => shown(await submit(dto, fields)).errors,
    };
  }

  test('where TypeScript tells no type, the values that a rule allows tell it', async () => {
    const { bound, errorsOf } = await startForms();
    const expected = { levels: [0], floors: ['1'], stars: 2, terms: true };
    expect(await bound(Choices, 'levels=0&floors=1&stars=2&terms=on')).toEqual(expected);
    expect(await errorsOf(Choices, 'stars=')).toEqual(['terms: Accept the terms']);
  });

  test('@Transform gets the text as it was sent, and null only for an empty field that is optional', async () => {
    const { bound, errorsOf } = await startForms();
    expect(await errorsOf(Converting, 'title=&email=')).toEqual(['title: Enter a title']);
    expect(await bound(Converting, 'title=+A&tags=a,b')).toEqual({ title: 'A', tags: ['a', 'b'] });
    expect(await bound(Converting, 'title=A&tags[]=a,b')).toEqual({ title: 'A', tags: ['a,b'] });
  });

  test('an optional object is null if all its fields are empty, and is validated once one is filled in', async () => {
    const { bound, errorsOf } = await startForms();
    expect(await bound(Delivery, 'address[post_code]=&address[city]=')).toEqual({ address: null });
    expect(await errorsOf(Delivery, 'address[post_code]=&address[city]=Bath')).toHaveLength(1);
  });

  test('the error of a property that @Expose renames is on its input, sent or not', async () => {
    const { errorsOf } = await startForms();
    expect(await errorsOf(Gift, 'address[post_code]=&address[city]=Bath')).toEqual([
      'gift_wrap: Choose a paper',
      'address[post_code]: Enter a post code',
    ]);
  });

  test('a mapped type keeps the types of the class that it comes from', async () => {
    const { bound } = await startForms();
    expect(await bound(Picked, 'year=1815&choices[3][stars]=2&choices[3][terms]=on')).toEqual({
      year: 1815,
      choices: [{ levels: [], floors: [], stars: 2, terms: true }],
    });
  });

  test('PartialType lets a cleared field pass, unless it is told not to skip null', async () => {
    const { bound, errorsOf } = await startForms();
    expect(await bound(Loose, 'title=')).toEqual({ title: null, choices: [] });
    expect(await errorsOf(Strict, 'title=')).toEqual(['title: Enter a title']);
  });

  test('a multipart form that nothing has read is logged, since it comes back empty', async () => {
    const { send, warnings } = await startForms();
    expect((await send('/upload', multipart('gift_wrap=blue'))).status).toBe(422);
    expect(warnings).toEqual([]);
    expect((await send('/Gift', multipart('gift_wrap=red'))).status).toBe(422);
    expect(warnings).toEqual([expect.stringMatching(/^Forms.Gift got a multipart form.*FileInterceptor/)]);
  });
});
