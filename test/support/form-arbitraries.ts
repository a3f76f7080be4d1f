// Generates DTO classes, values for them, and the fields that a browser would send for those values.
import { Expose, Type } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsDate,
  IsInt,
  IsNotEmpty,
  IsNumber,
  IsOptional,
  IsString,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';
import fc from 'fast-check';

/** A text input drops line breaks, and an empty one stands for null. */
const text = fc.oneof(
  fc.string({ unit: 'grapheme', minLength: 1, maxLength: 5 }).filter((one) => !/[\r\n]/.test(one)),
  fc.constantFrom('0', 'false', '007', ' a ', '"<&>', '2030-01-02'),
);

const instant = fc.date({ min: new Date('1975-01-01'), max: new Date('2040-01-01'), noInvalidDate: true });

/** For each kind of value: its type, its rules, the values that they pass and those that they refuse. */
const KINDS = {
  text: {
    type: String,
    rules: (o) => [IsString(o), IsNotEmpty(o), MaxLength(60, o)],
    good: text,
    bad: fc.constant('x'.repeat(61)),
  },
  int: {
    type: Number,
    rules: (o) => [IsInt(o), Min(0, o)],
    good: fc.oneof(fc.nat(3), fc.maxSafeNat()),
    bad: fc.constantFrom(-1, 1.5, 'abc'),
  },
  number: {
    type: Number,
    rules: (o) => [IsNumber({}, o)],
    good: fc.double({ noNaN: true, noDefaultInfinity: true }).map((one) => one + 0),
    bad: fc.constant('1,5'),
  },
  date: { type: Date, rules: (o) => [IsDate(o)], good: instant, bad: fc.constant('soon') },
  boolean: { type: Boolean, rules: (o) => [IsBoolean(o)], good: fc.boolean(), bad: fc.boolean() },
};

const NAMES = ['title', 'größe', 'a_b', 'count', 'isOn'];

/** The description of a DTO: a list of properties. An object has `fields` of its own. */
export const descriptions = fc.letrec((tie) => ({
  scalar: fc.record({ kind: fc.constantFrom(...Object.keys(KINDS)) }),
  object: fc.record({ kind: fc.constant('object'), fields: tie('dto') }),
  property: fc
    .tuple(
      fc.oneof({ maxDepth: 2 }, { arbitrary: tie('scalar'), weight: 3 }, { arbitrary: tie('object'), weight: 1 }),
      fc.record({
        holds: fc.constantFrom('one', 'one', 'optional', 'list'),
        isUnion: fc.boolean(),
        isRenamed: fc.boolean(),
        group: fc.constantFrom('one', 'two', 'two'),
        widget: fc.nat(5),
      }),
    )
    .map(([what, how]) => ({ ...(what as object), ...how })),
  // Each object has an id, as a browser sends nothing for an object of unticked boxes.
  dto: fc
    .array(tie('property'), { minLength: 2, maxLength: NAMES.length })
    .map((all: { isRenamed }[]) => [
      { kind: 'text', holds: 'one', name: 'id', input: 'id', group: 'two', widget: 0, isId: true },
      ...all.map((one, at) => ({ ...one, name: NAMES[at], input: one.isRenamed ? `${NAMES[at]}_x` : NAMES[at] })),
    ]),
})).dto;

/** The class for a description, with the metadata that TypeScript would emit. */
export function classOf(fields) {
  class Dto {}
  for (const { kind, holds, isUnion, name, input, group, fields: inner } of fields) {
    const options = { groups: [group] };
    const type = kind === 'object' ? classOf(inner) : KINDS[kind].type;
    Reflect.defineMetadata('design:type', isUnion ? Object : holds === 'list' ? Array : type, Dto.prototype, name);
    const ofItems = { ...options, each: holds === 'list' };
    const decorators = [
      ...(kind === 'object' ? [ValidateNested(ofItems)] : KINDS[kind].rules(ofItems)),
      (kind === 'object' || kind === 'date') && Type(() => type),
      holds === 'optional' && IsOptional(options),
      holds === 'list' && IsArray(options),
      input !== name && Expose({ name: input }),
    ];
    for (const decorate of decorators.filter(Boolean)) decorate(Dto.prototype, name);
  }
  return Dto;
}

/** Data for a description, by the names of the inputs. With `mayBeWrong`, some values break their rules. */
export function dataOf(fields, mayBeWrong: boolean) {
  const valueOf = ({ kind, holds, fields: inner, isId }) => {
    const { good, bad } = kind === 'object' ? { good: dataOf(inner, mayBeWrong), bad: undefined } : KINDS[kind];
    const one =
      mayBeWrong && bad && !isId ? fc.oneof({ arbitrary: good, weight: 12 }, { arbitrary: bad, weight: 1 }) : good;
    if (holds === 'list') return fc.array(one, { maxLength: 3 });
    return holds === 'optional' ? fc.option(one, { freq: 3 }) : one;
  };
  return fc.record(Object.fromEntries(fields.map((field) => [field.input, valueOf(field)])), { noNullPrototype: true });
}

/** The fields of a form with this data. `isActive` tells whether the pipe applies a property's rules. */
export function fieldsFor(fields, data, isActive, prefix = ''): string[][] {
  return fields.flatMap((field) => {
    const { kind, holds, input, widget } = field;
    const name = !prefix ? input : widget % 2 || prefix.includes('[') ? `${prefix}[${input}]` : `${prefix}.${input}`;
    const value = data[input];
    const send = (under, one) => {
      if (kind === 'object') return one ? fieldsFor(field.fields, one, isActive, under) : [[`${under}[id]`, '']];
      if (typeof one === 'boolean')
        return [
          [
            under,
            [
              ['0', '1'],
              ['no', 'yes'],
              ['false', 'on'],
            ][widget % 3][Number(one)],
          ],
        ];
      return [[under, one instanceof Date ? one.toISOString() : String(one ?? '')]];
    };
    // A browser sends nothing for an unticked box or an empty list. A hidden field can say the same.
    const mayBeLeftOut = isActive(field) && widget < 3;
    if (holds !== 'list') return value === false && mayBeLeftOut ? [] : send(name, value);
    if (kind === 'object' || widget === 2) {
      const rows = value.flatMap((one, at) => send(`${name}[${at * (widget + 1) ** 3}]`, one));
      return rows.length > 0 || mayBeLeftOut ? rows : [[name, '']];
    }
    const repeated = widget % 2 ? `${name}[]` : name;
    return [...(mayBeLeftOut ? [] : [[repeated, '']]), ...value.flatMap((one) => send(repeated, one))];
  });
}
