import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { projectWithLibrary } from '../../../../test/support/schematics.js';

/** A property as people write it, the call that it gets in form.njk, and its value in the test. */
const FIELDS = [
  ['@IsString() a?: string', "input('a', 'A', book.a)", "a: 'Example'"],
  [
    '@Optional() @IsUrl() coverURL: string',
    "input('coverURL', 'Cover url', book.coverURL, type='url', required=false)",
  ],
  ['@IsString() @Length(9, LONG) b: string', "textarea('b', 'B', book.b)", "b: 'ExampleEx'"],
  ['@Matches(/^[0-9]{5}$/) readonly zip_code: string', "input('zip_code', 'Zip code', book.zip_code)", "'12345'"],
  ['@IsString() "first-name": string', "input('first-name', 'First name', book['first-name'])", "'first-name': "],
  ['@Expose({ name: "nick" }) @IsString() alias: string', "input('nick', 'Alias', book.alias)", "nick: 'Example'"],
  ['@IsString() password: string', "input('password', 'Password', none, type='password')"],
  ['@ApiProperty({ example: "+441" }) @IsPhoneNumber() c: string', "input('c', 'C', book.c, type='tel')", "c: '+441'"],
  ['@IsInt() @Max(-5) d = 1', "input('d', 'D', book.d, type='number')", "d: '-5'"],
  ['@IsNumber() @Min(0.5) e: number | null', "input('e', 'E', book.e, type='number', step='any')", "e: '1'"],
  ['@IsBoolean() f = true', "checkbox('f', 'F', book.f)", "f: 'on'"],
  ['@IsDate() @MinDate(new Date()) dueOn: Date', "input('dueOn', 'Due on', book.dueOn, type='date')", "'2099-01-15'"],
  ['@IsDate() seenAt: Date', "input('seenAt', 'Seen at', book.seenAt, type='datetime-local')", "'2000-01-15T09:30'"],
  ['@IsDateString() g: Date | string', "input('g', 'G', book.g, type='date')"],
  ['@IsEnum(Size) size: Size', "select('size', 'Size', book.size, choices.size)", "size: '0'"],
  ['@IsEnum(Role) role: string', "select('role', 'Role', book.role, choices.role)", "role: 'SUPER_USER'"],
  ['@IsIn(Object.values(Role)) h: string', "select('h', 'H', book.h, choices.h)"],
  ['@IsIn([Size.VeryLarge]) i: Size', "select('i', 'I', book.i, choices.i)", "i: '1'"],
  ['@IsString() unit: "kg" | "LB"', "select('unit', 'Unit', book.unit, choices.unit)", "unit: 'kg'"],
  ['@ArrayMinSize(2) j: readonly Size[]', "checkboxes('j', 'J', book.j, choices.j)", "j: ['0', '1']"],
  ['@IsInt({ each: true }) k: Array<number>', "inputs('k', 'K', book.k, type='number')", "k: ['1']"],
  ['@ValidateNested() home: Place', "input('home[town]', 'Home town', book.home.town)", "'home[town]': 'Example'"],
];

const DTO = `import { PartialType, PickType } from "@nestjs/mapped-types"
import { ApiProperty } from "@nestjs/swagger"
import { Expose } from "class-transformer"
import { IsOptional as Optional } from "validators"
import { Base, LONG, Role, Size } from "@shared/kinds"

class Place { @IsString() town: string; @IsOptional() @ValidateNested() within?: Place }
class Picked extends PartialType(PickType(Base, ["inherited", "again"] as const)) {}

export class CreateBookDto extends Picked {
${FIELDS.map(([property]) => `\t${property};`).join('\n')}
\t@IsOptional() @ValidateNested({ each: true }) places: Place[];
\tagain = ""; static hidden = ""; private secret = ""; #own = ""; get computed() { return "" } method() {}
}`;

const KINDS = `export const LONG = 500
export enum Size { Small, VeryLarge }
export const Role = { SUPER_USER: "SUPER_USER", guest: "g" } as const
export class Base { @IsEmail() inherited: string; @IsUrl() again: string; @IsString() dropped: string }`;

let shelf;
beforeAll(async () => {
  shelf = await projectWithLibrary({
    'tsconfig.json':
      '{ /* Ours */ "compilerOptions": { "module": "preserve", "paths": { "@shared/*": ["./libs/*"] } } }',
    'libs/kinds.ts': KINDS,
    'src/books/dto/create-book.dto.ts': `\uFEFF${DTO.replaceAll('\n', '\r\n')}`,
    'node_modules/@nestjs/.keep': '',
  });
  const mappedTypes = 'node_modules/@nestjs/mapped-types';
  symlinkSync(resolve(mappedTypes), join(shelf.folder, mappedTypes), 'junction');
  await shelf.pages('books');
});

test('each property gets its input, the inherited ones first, and nothing else gets one', () => {
  expect(shelf.read('views/books/form.njk').trim().split('\n').slice(4)).toEqual([
    "{{ fields.input('inherited', 'Inherited', book.inherited, type='email', required=false) }}",
    "{{ fields.input('again', 'Again', book.again, type='url', required=false) }}",
    ...FIELDS.map(([, call]) => `{{ fields.${call} }}`),
    '{# TODO: Add an input for home[within]. #}',
    '{# TODO: Add an input for places. #}',
  ]);
});

test('the test sends values that pass the rules', () => {
  const text = shelf.read('test/books-pages.e2e-spec.ts');
  expect(FIELDS.filter(([, , sample]) => sample && !text.includes(sample))).toEqual([]);
  expect(text).not.toContain('TODO');
});

test('choices have labels, and no page shows a password', () => {
  const choices = shelf.read('views/books/choices.njk').replace(/\s+/g, ' ');
  expect(choices).toContain("size = { '0': 'Small', '1': 'Very large' }");
  expect(choices).toContain("role = { 'SUPER_USER': 'Super user', 'g': 'Guest' }");
  expect(choices).toContain("unit = { 'kg': 'Kg', 'LB': 'LB' }");
  expect(shelf.read('views/books/show.njk')).toContain('{{ choices.size[book.size] }}');
  expect(shelf.read('views/books/show.njk') + shelf.read('views/books/list.njk')).not.toMatch(/password/i);
});
