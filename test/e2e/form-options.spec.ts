import { expect, test } from '@jest/globals';
import {
  Body,
  Controller,
  Post,
  StandardSchemaValidationPipe,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  Allow,
  IsDate,
  IsInt,
  IsNotEmpty,
  IsOptional,
  Length,
  Matches,
  Min,
  Validate,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { z } from 'zod';
import { FormException, FormView } from 'nest-view-resolution';
import { recordViews } from 'nest-view-resolution/testing';
import { onBothPlatforms } from '../support/app.js';
import { multipart, REPORT, reportModel, shown, uploadsOf, urlencoded } from '../support/form.js';

@ValidatorConstraint({ name: 'multipleOf' })
class MultipleOf {
  validate = (value, { constraints }) => value % constraints[0] === 0;
  defaultMessage = () => 'No multiple';
}

class Line {
  @Validate(MultipleOf, [6]) bottles: number;
}

class Address {
  @Length(4, 5) zip: string;
}

class Order {
  @IsInt() @Min(1) count: number;
  @Matches(/a/, { message: 'Needs a' }) @Matches(/b/, { message: 'Needs b' }) code: string;
  @ValidateNested() @Type(() => Line) lines: Line[];
  @ValidateNested() @Type(() => Address) address: Address;
}

class Account {
  @IsNotEmpty({ message: 'Enter a name' }) name: string;
  @IsOptional() notes: string;
  @Allow() newPassword: string;
  @Allow() PASSWORDS: object;
  @IsOptional() @ValidateNested() @Type(() => Address) address: Address;
}

class Event {
  @IsDate() at: Date;
  @IsOptional() @IsInt() seats: number;
}

const logIn = {
  canActivate(context) {
    const request = context.switchToHttp().getRequest();
    request.user = { timeZone: request.headers['x-zone'] };
    return request.body?.name !== 'root';
  },
};

const DATES = `{{ form.value('at', at) }} {% for type in ['date', 'datetime-local', 'month', 'time', 'text'] -%}
  {{ form.value('at', at, type) }} {% endfor %}{{ form.value('at', type='date', initial=at.toISOString()) }}`;

onBothPlatforms('the options of forms', (start, platform) => {
  @Controller()
  @UseGuards(logIn)
  @UseInterceptors(uploadsOf(platform).NoFilesInterceptor())
  class Forms {
    @Post('order')
    @FormView('report')
    order(@Body(ValidationPipe) _order: Order) {}

    @Post('schema')
    @FormView('report')
    schema(@Body({ schema: z.object({ pin: z.string().min(8) }), pipes: [StandardSchemaValidationPipe] }) _body) {}

    @Post('stock')
    @FormView('report')
    stock() {
      throw new FormException({ count: [{ message: 'Only 3 left', code: 'stock', values: { left: 3 } }, 'Sorry'] });
    }

    @Post('account')
    @FormView('report')
    account(@Body(ValidationPipe) account: Account) {
      return account;
    }

    @Post('event')
    @FormView('report')
    event(@Body(ValidationPipe) event: Event) {
      return event;
    }
  }

  const startWith = (options) =>
    start({
      files: { 'report.njk': REPORT, 'dates.njk': DATES },
      options: {
        helpers: true,
        sharedModel: (exchange) => ({ ...reportModel(exchange), at: new Date('2030-06-30T22:30:15Z') }),
        ...options,
      },
      controllers: [Forms],
      routes: { '/dates': () => 'dates' },
    });

  test('forms.message words every error by its code and the arguments of its rule', async () => {
    const message = ({ code, values }, { locale }) =>
      code && `${locale} ${code} ${JSON.stringify(values, (_, one) => (one instanceof RegExp ? one.source : one))}`;
    const { app, send } = await startWith({ forms: { message } });
    const recorder = recordViews(app);
    const errorsAt = async (path, fields) =>
      shown(await send(path, urlencoded(fields, { 'accept-language': 'de' }))).errors;
    expect(await errorsAt('/order', 'count=abc&code=a&lines[7][bottles]=5')).toEqual([
      'count: de isInt {"constraints":[]}',
      'count: de min {"constraints":[1]}',
      'code: de matches {"constraints":["b",null]}',
      'lines[7][bottles]: de multipleOf {"constraints":[6]}',
      'address[zip]: de isLength {"constraints":[4,5]}',
    ]);
    expect(await errorsAt('/schema', 'pin=secret')).toEqual(['pin: de too_small {"minimum":8,"inclusive":true}']);
    expect(await errorsAt('/stock', 'count=4')).toEqual(['count: de stock {"left":3}', 'count: Sorry']);
    expect(recorder.last.formErrors[0]).toStrictEqual({
      field: 'count',
      message: 'de stock {"left":3}',
      code: 'stock',
    });
    expect((await send('/stock', urlencoded('count=4', { accept: 'application/json' }))).json()).toMatchObject({
      message: ['Only 3 left', 'Sorry'],
      errors: { count: ['Only 3 left', 'Sorry'] },
    });
  });

  test('a forms.message that gives a promise is an error, and its rejection is handled', async () => {
    const { send, errors } = await startWith({ forms: { message: () => Promise.reject(new Error('Late')) } });
    expect((await send('/stock', urlencoded('count=4'))).status).toBe(500);
    expect(errors.map(String)).toEqual([expect.stringMatching(/forms.message must return a string.*a promise/)]);
  });

  test('forms.normalize trims all but passwords, for guards too, and the page shows what was typed', async () => {
    const { send } = await startWith({ forms: { normalize: true } });
    for (const encode of [urlencoded, multipart]) {
      const typed = {
        name: ' Ada ',
        notes: 'a\r\nb\r\n',
        newPassword: ' x ',
        'PASSWORDS[old]': ' y',
        'address[zip]': ' ',
      };
      expect((await send('/account', encode(typed))).json()).toEqual({
        name: 'Ada',
        notes: 'a\nb',
        newPassword: ' x ',
        PASSWORDS: { old: ' y' },
        address: null,
      });
      expect(shown(await send('/account?show=name&show=notes', encode({ ...typed, name: '  ' })))).toEqual({
        status: 422,
        errors: ['name: Enter a name'],
        values: ['  ', 'a\r\nb\r\n'],
      });
    }
    expect((await send('/account', urlencoded({ name: ' root' }))).status).toBe(403);
  });

  test("dates are read and written in the request's time zone, which a guard may provide", async () => {
    const { send, get, warnings } = await startWith({
      timeZone: (request) => request.user?.timeZone ?? request.headers['x-page-zone'],
    });
    const atOf = async (at, zone) =>
      (await send('/event', urlencoded({ at, 'a[b]': '' }, { 'x-zone': zone }))).json().at;
    expect(await atOf('2030-07-01', 'Europe/Berlin')).toBe('2030-06-30T22:00:00.000Z');
    expect(await atOf('2030-01-01T09:00', 'America/New_York')).toBe('2030-01-01T14:00:00.000Z');
    expect((await get('/dates', { 'x-page-zone': 'Europe/Berlin' })).text).toBe(
      '2030-07-01T00:30:15 2030-07-01 2030-07-01T00:30:15 2030-07 00:30:15 2030-07-01T00:30:15 2030-07-01',
    );
    expect((await get('/dates')).text).toMatch(/^2030-06-30T22:30:15 2030-06-30 /);
    expect(warnings).toEqual([]);
    expect(await atOf('2030-07-01', 'Mars/Olympus')).toBe('2030-07-01T00:00:00.000Z');
    expect(warnings).toEqual([expect.stringMatching(/timeZone function returned "Mars\/Olympus", so UTC/)]);
  });

  test.each([
    [{ timeZone: 'Europe/Bärlin' }, /"timeZone".*IANA/],
    [{ forms: { normalise: true } }, /Did you mean "normalize"/],
    [{ forms: { message: 'Wrong' } }, /"message" of "forms" must be a function/],
  ])('start-up fails for %j', async (options, message) => {
    await expect(startWith(options)).rejects.toThrow(message);
  });
});

test.each([{ code: 'a' }, { message: 'a', code: 1 }, { message: 'a', values: [] }])(
  'FormException refuses %j',
  (title) => {
    expect(() => new FormException({ title } as never)).toThrow(/at least one message/);
  },
);
