import { expect, test } from '@jest/globals';
import { Body, Controller, Post, UseInterceptors, ValidationPipe } from '@nestjs/common';
import { Expose, Transform, Type } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsDate,
  IsDateString,
  IsIn,
  IsInt,
  IsNotEmpty,
  IsNumber,
  IsObject,
  IsOptional,
  IsString,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';
import { FormException, FormView } from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { BROWSER, multipart, REPORT, reportModel, shown, uploadsOf, urlencoded } from '../support/form.js';

class Address {
  @IsNotEmpty({ message: 'Enter a zip' }) zip: string;
  @IsBoolean() billing: boolean;
}

class Row {
  @IsNotEmpty({ message: 'Enter a name' }) name: string;
  @IsOptional() @IsInt({ message: 'Whole number' }) count: number | null;
}

class Order {
  @IsNotEmpty({ message: 'Enter a title' }) @MaxLength(20, { message: 'Too long' }) title: string;
  @IsOptional() @IsString({ message: 'One text' }) notes: string;
  @IsOptional() @IsInt({ message: 'Whole number' }) @Min(1, { message: 'At least 1' }) year: number | null;
  @IsIn(['paper', 'cloth'], { message: 'Choose a binding' }) binding: string;
  @IsOptional() @IsNumber({}, { message: 'A number' }) price: number;
  @IsOptional() @IsDate({ message: 'A date' }) due: Date;
  @IsBoolean() gift: boolean;
  @IsArray() @IsInt({ each: true, message: 'Unknown tag' }) tags: number[];
  @ValidateNested() @Type(() => Address) address: Address;
  @ValidateNested({ each: true }) @Type(() => Row) items: Row[];
}

class Unusual {
  @Transform(({ value }) => value === 'yes') @IsBoolean() ownBoolean: boolean;
  @Transform(({ value }) => Number(value.replace(',', '.'))) @IsNumber() ownNumber: number;
  @IsDateString() day: Date;
  @IsObject() countById: Record<string, string>;
  @IsOptional() @ValidateNested() @Type(() => Address) second: Address;
  @Expose({ name: 'in_stock' }) @IsBoolean() inStock: boolean;
  @Type(() => Boolean) withoutRule = true;
}

const VALID = 'title=Dune&binding=paper&address[zip]=007';
const BOUND = {
  title: 'Dune',
  binding: 'paper',
  gift: false,
  tags: [],
  items: [],
  address: { zip: '007', billing: false },
};

const FIELDS = `
  {{- form.submitted }}|<input value="{{ form.value('title', book.title) }}">|{{ form.value('due', book.due) }}|
  {{- form.selected('gift', 'on', book.gift) }}|
  {%- for binding in ['paper', 'cloth'] %}{{ form.selected('binding', binding, book.binding) }} {% endfor %}|
  {%- for tag in [1, 2, 3] %}{{ form.selected('tags[]', tag, book.tags) }} {% endfor %}|
  {%- for row in form.rows('items', book.items) %}{% set name = 'items[' ~ row ~ '][name]' %}
    {{- row }}={{ form.value(name, book.items[row].name) }}:{{ form.error(name) }},
  {%- endfor %}|{{ form.error('address.zip') }}={{ form.error('address[zip]') }}`;

const book = {
  title: 'Emma',
  due: new Date('2030-01-02'),
  gift: true,
  binding: 'cloth',
  tags: [1, 3],
  items: [{ name: 'A' }],
};

onBothPlatforms('the fields of a form', (start, platform) => {
  const strict = { whitelist: true, forbidNonWhitelisted: true };
  const implicit = new ValidationPipe({
    ...strict,
    transform: true,
    transformOptions: { enableImplicitConversion: true },
  });

  @Controller()
  @UseInterceptors(uploadsOf(platform).NoFilesInterceptor())
  class Orders {
    @Post('plain')
    @FormView('report')
    plain(@Body(new ValidationPipe()) order: Order) {
      return { order, dueIsDate: order.due instanceof Date };
    }

    @Post('implicit')
    @FormView('report')
    implicit(@Body(implicit) order: Order) {
      return { order, dueIsDate: order.due instanceof Date };
    }

    @Post('fields')
    @FormView('fields')
    fields(@Body(implicit) order: Order) {
      throw new FormException({ [`items.${order.items.length - 1}.name`]: 'Sold out' });
    }

    @Post('unusual')
    @FormView('report')
    unusual(@Body(new ValidationPipe({ transform: true })) body: Unusual) {
      return body;
    }

    @Post('untyped')
    @FormView('report')
    untyped(@Body() body) {
      return { body };
    }
  }

  const startOrders = () =>
    start({
      files: { 'report.njk': REPORT, 'fields.njk': FIELDS },
      options: { helpers: true, sharedModel: (exchange) => ({ ...reportModel(exchange), book }) },
      controllers: [Orders],
      routes: { '/edit': () => 'fields' },
      before: (app) => platform === 'express' && app.useBodyParser('urlencoded', { extended: true, limit: '1mb' }),
    });

  const WAYS = [urlencoded, multipart].flatMap((encode) => ['/plain', '/implicit'].map((path) => ({ encode, path })));

  test('they reach the handler as the declared types, in either encoding, with or without implicit conversion', async () => {
    const { send } = await startOrders();
    const cases = {
      'nothing ticked or chosen': ['', {}],
      'empty fields': ['notes=&year=&price=+&due=&tags=', { notes: null, year: null, price: null, due: null }],
      numbers: ['year=007&price=1.5', { year: 7, price: 1.5 }],
      'a date': ['due=2030-01-02', { due: '2030-01-02T00:00:00.000Z' }],
      'a ticked checkbox': ['gift=on', { gift: true }],
      'the word false': ['gift=false', { gift: false }],
      'a hidden field before a checkbox': ['gift=0&gift=1', { gift: true }],
      'one option': ['tags=3', { tags: [3] }],
      'options with brackets': ['tags[]=3&tags[]=1', { tags: [3, 1] }],
      'a checkbox in an object': ['address[billing]=yes', { address: { zip: '007', billing: true } }],
      'rows with gaps': [
        'items[700][name]=c&items[5][name]=b&items[5][count]=2&items[0][name]=a&items[0][count]=',
        { items: [{ name: 'a', count: null }, { name: 'b', count: 2 }, { name: 'c' }] },
      ],
      'rows with keys': ['items[new_b][name]=b&items[new_a][name]=a', { items: [{ name: 'b' }, { name: 'a' }] }],
      'names with dots': ['items.4.name=a', { items: [{ name: 'a' }] }],
      "middleware's fields": ['_csrf=token&_method=PUT', {}],
    } as const;
    for (const { encode, path } of WAYS) {
      for (const [name, [fields, expected]] of Object.entries(cases)) {
        const answer = (await send(path, encode(`${VALID}&${fields}`))).json();
        const dueIsDate = name === 'a date';
        expect([name, encode, path, answer]).toEqual([
          name,
          encode,
          path,
          { order: { ...BOUND, ...expected }, dueIsDate },
        ]);
      }
    }
  });

  test('they come back exactly as typed, with their errors in the order of the form', async () => {
    const { send } = await startOrders();
    const notes = `Größe 日本語 😀\r\n\r\n${'x'.repeat(100_000)} `;
    const typed = { notes, due: '31.02.2030', price: '1,5', 'items[5][name]': '', 'items[0][name]': '007' };
    const fields = [...Object.entries({ ...typed, year: '0x0', title: '' }), ['tags', '1'], ['tags', 'x']];
    const show = [...Object.keys(typed), 'items.0.name', 'tags[1]', 'never'].map((name) => `show=${name}`).join('&');
    for (const { encode, path } of WAYS) {
      expect(shown(await send(`${path}?${encodeURI(show)}`, encode(fields)))).toEqual({
        status: 422,
        values: [...Object.values(typed), '007', 'x', ''],
        errors: [
          'due: A date',
          'price: A number',
          'items[5][name]: Enter a name',
          'year: Whole number',
          'year: At least 1',
          'binding: Choose a binding', // Not sent, so it follows the property declared before it.
          'title: Enter a title',
          'title: Too long',
          'tags: Unknown tag',
          'address[zip]: Enter a zip',
        ],
      });
    }
  });

  test('a template shows initial values until something is submitted, and then the input, escaped', async () => {
    const { send, get } = await startOrders();
    expect((await get('/edit')).text).toBe(
      'false|<input value="Emma">|2030-01-02|true|false true |true false true |0=A:,|=',
    );
    expect((await send('/fields', urlencoded('title=&due='))).text).toBe(
      'true|<input value="">||false|false false |false false false ||Enter a zip=Enter a zip',
    );
    for (const encode of [urlencoded, multipart]) {
      const fields = 'title="><b>&binding=paper&gift=on&tags[]=2&address[zip]=1&items[9][name]=Z&items[2][name]=Y';
      expect((await send('/fields', encode(fields))).text).toBe(
        'true|<input value="&quot;&gt;&lt;b&gt;">|2030-01-02|true|true false |false true false |2=Y:,9=Z:Sold out,|=',
      );
    }
  });

  test('a property that converts itself gets the text, and a body without a class is only nested', async () => {
    const { send } = await startOrders();
    const unusual = 'ownBoolean=yes&ownNumber=1,5&day=2030-01-02&countById[17]=2&countById[42]=1&in_stock=on';
    for (const encode of [urlencoded, multipart]) {
      expect((await send('/untyped', encode('a[b]=&c[7]=1&d[]=on&e=1&e=2&_csrf=t'))).json()).toEqual({
        body: { a: { b: '' }, c: ['1'], d: ['on'], e: ['1', '2'] },
      });
      expect((await send('/unusual', encode(unusual))).json()).toEqual({
        ownBoolean: true,
        ownNumber: 1.5,
        day: '2030-01-02',
        countById: { 17: '2', 42: '1' },
        inStock: true,
        withoutRule: true,
      });
    }
    expect((await send('/untyped', urlencoded(''))).json()).toEqual({ body: {} });
  });

  test('a JSON body stays as it is, and its form still comes back', async () => {
    const { post } = await startOrders();
    const body = { 'a[b]': '', _csrf: 't', n: '1' };
    expect((await post('/untyped', body)).json()).toEqual({ body });
    const order = { ...BOUND, year: '1990', items: [{ name: 'a' }, { name: '', count: 2 }] };
    expect(shown(await post('/plain?show=items.1.count', order, BROWSER))).toEqual({
      status: 422,
      errors: ['items[1][name]: Enter a name', 'year: Whole number', 'year: At least 1'],
      values: ['2'],
    });
  });

  test('a name that no form has is answered with its cause', async () => {
    const { send, errors } = await startOrders();
    const cases = {
      '__proto__[admin]=1': [400, /__proto__|Invalid field name/],
      'address[__proto__]=1': [400, /__proto__|Invalid field name/],
      'constructor=x': [400, /no field named "constructor"|Invalid field name/],
      'a[constructor][prototype][admin]=1': [400, /constructor|Invalid field name/],
      'title[toString]=x': [400, /"title" takes a value/],
      'notes=a&notes[b]=c': [400, /"notes" was sent both/],
      'items[0].name=a': [400, /Write it like a\[0]\[b]/],
      [`a${'[b]'.repeat(11)}=1`]: [400, /at most 10 levels/],
      [`a[${'b'.repeat(500)}]=1`]: [400, /at most 500 characters|name too long/],
      ['a=1&'.repeat(1000)]: [expect.any(Number), /at most 1000 fields|too many pa/i],
    };
    for (const encode of [urlencoded, multipart]) {
      for (const [fields, [status, message]] of Object.entries(cases)) {
        const response = await send('/implicit', encode(`binding=paper&${fields}`));
        expect([fields, response.status, response.json().message]).toEqual([
          fields,
          status,
          expect.stringMatching(message),
        ]);
      }
      expect(shown(await send('/implicit?show=notes', encode(`${VALID}&notes=a&notes=b`)))).toEqual({
        status: 422,
        errors: ['notes: One text'],
        values: ['b'],
      });
      expect((await send('/untyped', encode(`a${'[b]'.repeat(10)}=1`))).status).toBe(201);
    }
    const far = await send('/implicit', urlencoded(`${VALID}&items[999999999][name]=`));
    expect(shown(far).errors).toEqual(['items[999999999][name]: Enter a name']);
    expect([errors, ({} as { admin?: string }).admin]).toEqual([[], undefined]);
  });

  test('a form at the limit works, and shows at most 1,000 errors', async () => {
    const { send } = await startOrders();
    const rows = Array.from({ length: 1000 }, (_, index) => [`items[${index}][count]`, 'x']);
    const { errors } = shown(await send('/plain', urlencoded(rows)));
    expect(errors).toHaveLength(1000);
    expect(errors).toContain('items[400][count]: Whole number');
  });
});
