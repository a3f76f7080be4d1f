// A form is converted by what its pipe will really use.
import { expect, test } from '@jest/globals';
import {
  Body,
  Controller,
  Inject,
  Injectable,
  ParseArrayPipe,
  Post,
  Scope,
  UseInterceptors,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE, REQUEST } from '@nestjs/core';
import { Expose, Transform, Type } from 'class-transformer';
import {
  Allow,
  IsArray,
  IsBoolean,
  IsDefined,
  IsEmail,
  IsInt,
  IsNotEmpty,
  IsObject,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import { FormView } from 'nest-view-resolution';
import { addHandler, onBothPlatforms } from '../support/app.js';
import { multipart, REPORT, reportModel, shown, uploadsOf, urlencoded } from '../support/form.js';

const IMPLICIT = { transform: true, transformOptions: { enableImplicitConversion: true } };

class Switch {
  @IsBoolean() active: boolean;
}

class Patch {
  @IsNotEmpty() title: string;
  @IsEmail() email: string;
  @IsDefined() slug: string;
  @IsNotEmpty() @IsInt() year: number;
  @IsNotEmpty() pages: number;
  @IsInt() shelf: number;
  @IsOptional() @IsEmail() editor: string;
}

const given = [];
const noting = (convert) => Transform(({ value }) => (given.push(value), convert(value)));

class Transformed {
  @IsOptional() @noting((value) => value !== 'false') admin: boolean;
  @IsOptional() @noting((value) => value?.split(',')) tags: string[];
  @IsOptional() @Transform(() => 'never', { groups: ['other'] }) count: number;
}

class TransformedRows {
  @ValidateNested() @Type(() => Transformed) @Expose({ name: 'all' }) rows: Transformed[];
}

class Card {
  @IsBoolean() remember: boolean;
}

class Invoice {
  @IsInt() days: number;
}

const subTypes = [
  { name: 'card', value: Card },
  { name: 2 as never, value: Invoice },
];

class Checkout {
  @ValidateNested() @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) pay: Card | Invoice;
  @ValidateNested() @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) parts: (Card | Invoice)[];
}

class ByFunction {
  @ValidateNested() @Type(({ object }) => (object.byCard === true ? Card : Invoice)) pay: Card | Invoice;
  @IsBoolean() byCard: boolean;
}

// Made by hand, since a compiler for a recent target gives every instance its fields.
class WithoutRules {}
Type(() => Number)(WithoutRules.prototype, 'price');
Reflect.defineMetadata('design:type', Boolean, WithoutRules.prototype, 'documented');

class Each {
  @ValidateNested({ each: true }) @Type(() => Card) one: Card;
  @ValidateNested({ each: true }) @Type(() => Card) either: Card | Card[];
  @IsString({ each: true }) word: string;
  @ValidateNested({ each: true }) @Type(() => Invoice) byName: Map<string, Invoice>;
}

class Renamed {
  @Expose({ name: 'in_stock', toPlainOnly: true }) @IsBoolean() inStock: boolean;
  @Expose({ name: 'full_title', toPlainOnly: true }) @IsNotEmpty({ message: 'Enter a title' }) title: string;
}

class Wizard {
  @IsBoolean({ groups: ['one'] }) terms: boolean;
  @IsArray({ groups: ['one'] }) tags: string[];
  @IsOptional({ groups: ['one'] }) @Type(() => Invoice) invoice: Invoice;
  @IsBoolean({ groups: ['two'] }) gift: boolean;
  @IsBoolean({ always: true }) sure: boolean;
}

class Lists {
  @IsOptional() @Type(() => Number) numbers: number[][];
  @IsOptional() @IsArray() words: string[][];
  @IsOptional() @IsArray({ each: true }) declared: string[][];
  @IsOptional() @IsObject({ each: true }) records: object[];
  @IsOptional() @ValidateNested() @Type(() => Card) cards: Card[][];
  @IsOptional() @IsInt({ each: true, message: 'No id' }) ids: number[];
}

class Numbers {
  @IsOptional() @IsInt({ message: 'No account' }) account: number;
  @Allow() loose: number;
  @Allow() day: Date;
}

class Keys {
  @IsOptional() b: object;
  @IsOptional() rows: string[];
  @IsOptional() geprüft: boolean;
}

onBothPlatforms('the conversion of a form', (start, platform) => {
  /** Starts a handler with this type and these pipes. Gives what the handler gets in both encodings, or the errors. */
  async function formOf(
    type,
    pipes,
    { parameter = Body(...pipes), decorators = [], ...setup }: Record<string, never> = {},
  ) {
    @Controller()
    @UseInterceptors(uploadsOf(platform).NoFilesInterceptor({ limits: { fieldArrayIndexLimit: 2 ** 50 } }))
    class Forms {}
    Reflect.defineMetadata('design:paramtypes', [type], Forms.prototype, 'save');
    const echo = (body) => JSON.parse(JSON.stringify({ body }, (_, one) => (one instanceof Map ? [...one] : one)));
    addHandler(Forms, 'save', echo, [Post(), FormView('report'), ...decorators], [parameter]);
    const options = { helpers: true, sharedModel: reportModel, ...(setup.options as object) };
    const site = await start({ files: { 'report.njk': REPORT }, controllers: [Forms], ...setup, options });
    const one = async (encode, fields, query = '') => {
      const response = await site.send(`/${query}`, encode(fields));
      return response.status === 422 ? shown(response).errors : (response.json().body ?? response.status);
    };
    const both = async (fields, query = '') => {
      const result = await one(urlencoded, fields, query);
      expect(await one(multipart, fields, query)).toEqual(result);
      return result;
    };
    return Object.assign(both, { one, site });
  }
  const pipe = (options = {}) => [new ValidationPipe({ transform: true, ...options })];

  test("the pipe's expectedType decides, wherever the pipe is bound", async () => {
    const options = { ...IMPLICIT, expectedType: Switch };
    @Injectable()
    class Own extends ValidationPipe {
      constructor() {
        super(options);
      }
    }
    const before = (app) => app.useGlobalPipes(new ValidationPipe());
    for (const [pipes, setup] of [
      [pipe(options), { before }],
      [[Own], {}],
      [[], { decorators: [UsePipes(Own)] }],
      [[], { providers: [{ provide: APP_PIPE, useClass: Own }] }],
    ]) {
      expect(await (await formOf(Object, pipes, setup))('active=false')).toEqual({ active: false });
    }
    const rows = await formOf(Array, [], { parameter: Body('rows', new ParseArrayPipe({ items: Invoice })) });
    expect(await rows('rows[3][days]=30')).toEqual([{ days: 30 }]);
  });

  test("only the rules of the pipe's groups give defaults, also if each request has its own pipe", async () => {
    expect(await (await formOf(Wizard, pipe({ groups: ['two'] })))('invoice[days]=')).toEqual({
      invoice: null,
      gift: false,
      sure: false,
    });
    @Injectable({ scope: Scope.REQUEST })
    class ByStep extends ValidationPipe {
      constructor(@Inject(REQUEST) { query }) {
        super({ groups: [query.step] });
      }
    }
    const submit = await formOf(Wizard, [ByStep]);
    expect(await Promise.all([submit('sure=on', '?step=one'), submit('sure=on', '?step=two')])).toEqual([
      { terms: false, tags: [], sure: true },
      { gift: false, sure: true },
    ]);
  });

  test.each([
    { skipMissingProperties: true },
    { skipNullProperties: true, skipUndefinedProperties: true, ...IMPLICIT },
  ])('a cleared field does not slip past its rules under %j', async (options) => {
    const submit = await formOf(Patch, pipe(options));
    for (const name of ['title', 'email', 'year', 'pages']) {
      expect((await submit(`slug=a&${name}=`))[0]).toMatch(new RegExp(`^${name}: `));
    }
    expect(await submit('slug=')).toEqual([expect.stringMatching(/^slug: /)]);
    expect(await submit('slug=a&shelf=&editor=')).toEqual({ slug: 'a', shelf: null, editor: null });
  });

  test('a transform gets only what was sent, and an unticked box is still false', async () => {
    given.length = 0;
    expect(await (await formOf(Transformed, pipe()))('count=1')).toEqual({ admin: false, tags: [], count: 1 });
    expect(await (await formOf(Transformed, [new ValidationPipe()]))('count=1')).toEqual({
      admin: false,
      tags: [],
      count: 1,
    });
    expect(given).toEqual([]);
    const rows = await formOf(TransformedRows, pipe());
    expect(await rows('all[5][admin]=on&all[9][tags]=a,b')).toEqual({
      rows: [
        { admin: true, tags: [] },
        { admin: false, tags: ['a', 'b'] },
      ],
    });
    const forApi = await rows.site.send('/', urlencoded('all[5][tags]=a', { accept: 'application/json' }));
    expect(forApi.json().body).toEqual({ rows: [{ admin: false, tags: ['a'] }] });
  });

  test('the class that class-transformer will choose decides', async () => {
    const checkout = await formOf(Checkout, pipe(IMPLICIT));
    expect(
      await checkout('pay[remember]=false&pay[kind]=card&parts[0][kind]=2&parts[0][days]=30&parts[4][kind]=card'),
    ).toEqual({
      pay: { remember: false },
      parts: [{ days: 30 }, { remember: false }],
    });
    expect(await checkout('pay[kind]=card&parts[0]=')).toEqual([expect.stringMatching(/^parts\[0]: /)]);
    const byFunction = await formOf(ByFunction, pipe());
    expect(await byFunction('pay[remember]=no&byCard=on')).toEqual({ byCard: true, pay: { remember: false } });
    expect(await byFunction('byCard=on')).toEqual({ byCard: true, pay: { remember: false } });
    expect(await byFunction('pay[days]=7')).toEqual({ byCard: false, pay: { days: 7 } });
  });

  test('a property with a type but no rule is converted too', async () => {
    const submit = await formOf(WithoutRules, pipe(IMPLICIT));
    expect(await submit('price=&documented=false')).toEqual({ price: null, documented: false });
  });

  test('a rule with `each` makes no list of a single value, and a Map has typed values', async () => {
    const submit = await formOf(Each, pipe());
    expect(await submit('one[remember]=on&either[remember]=on&word=a&byName[a][days]=1')).toEqual({
      one: { remember: true },
      either: { remember: true },
      word: 'a',
      byName: [['a', { days: 1 }]],
    });
    expect((await submit('word=a&either[new][remember]=on')).either).toEqual([{ remember: true }]);
  });

  test('a name that is exposed only for output does not rename the input', async () => {
    const submit = await formOf(Renamed, pipe());
    expect(await submit('inStock=on&title=Emma')).toEqual({ inStock: true, title: 'Emma' });
    expect(await submit('in_stock=on&full_title=Emma')).toEqual({ inStock: true, title: 'Emma' });
    expect(await submit('title=')).toEqual(['title: Enter a title']);
    expect(await submit('full_title=')).toEqual(['full_title: Enter a title']);
  });

  test('lists nest, and a hidden blank is no item', async () => {
    const submit = await formOf(Lists, pipe());
    for (const [fields, expected] of Object.entries({
      'numbers[0][0]=1&numbers[0][5]=2&numbers[1][]=3': { numbers: [[1, 2], [3]] },
      'words[0][0]=1&words[0][1]=2': { words: [['1', '2']] },
      'words[0][17]=kept': { words: [{ 17: 'kept' }] },
      'declared[0][17]=a&declared[1]=b': { declared: [['a'], ['b']] },
      'records[0][0]=a': { records: [{ 0: 'a' }] },
      'cards[0][0][remember]=no': { cards: [[{ remember: false }]] },
      'ids[]=&ids[]=3': { ids: [3] },
      'ids=&ids=3&ids=4': { ids: [3, 4] },
      'words[]=&words[]=a&words[]=': { words: [null, 'a', null] },
      'words[0]=&words[1]=a': { words: [null, 'a'] },
    })) {
      expect([fields, await submit(fields)]).toMatchObject([fields, expected]);
    }
  });

  test('a number that would change is refused, with or without a rule', async () => {
    const submit = await formOf(Numbers, pipe(IMPLICIT));
    expect(await submit('account=9007199254740993')).toEqual(['account: No account']);
    expect(await submit('account=9007199254740991')).toEqual({ account: 9007199254740991 });
    expect(await submit('loose=9007199254740993&day=2030-02-30')).toEqual([
      'loose: loose must be a number',
      'day: day must be a date',
    ]);
  });

  test('keys and their order arrive as they were sent, whatever the parser does to them', async () => {
    const submit = await formOf(Keys, pipe());
    for (const [fields, expected] of Object.entries({
      'b[02]=feb&b[01]=jan': { b: { '01': 'jan', '02': 'feb' } },
      'b[10]=oct&b[02]=feb&b[all]=x': { b: { 10: 'oct', '02': 'feb', all: 'x' } },
      'rows[0]=a&rows[new1]=b&rows[1]=c': { rows: ['a', 'b', 'c'] },
      'rows[1703350000001]=c&rows[3]=a&rows[1703350000000]=b': { rows: ['a', 'b', 'c'] },
      'rows[9]=b&rows[1703350000000]=c&rows[3]=a': { rows: ['a', 'b', 'c'] },
      'geprüft=on&b[größe]=1&b.maß=2': { geprüft: true, b: { größe: '1', maß: '2' } },
      'b[Ã¼]=1': { b: { 'Ã¼': '1' } },
    })) {
      expect([fields, await submit(fields)]).toEqual([fields, { geprüft: false, rows: [], ...expected }]);
    }
    expect((await submit.one(urlencoded, 'b[1]=a&b[01]=b')).b).toEqual({ 1: 'a', '01': 'b' });
    expect(await submit.one(multipart, 'b[1]=a&b[01]=b')).toBe(400);
  });
});
