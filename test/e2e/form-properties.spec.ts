import { expect, test } from '@jest/globals';
import { Body, Controller, Post, UseInterceptors, ValidationPipe } from '@nestjs/common';
import fc from 'fast-check';
import { FormView, ModelAndView } from 'nest-view-resolution';
import { addHandler, onBothPlatforms } from '../support/app.js';
import { classOf, dataOf, descriptions, fieldsFor } from '../support/form-arbitraries.js';
import { multipart, uploadsOf, urlencoded } from '../support/form.js';

const SEED = 20;
// FORM_RUNS=500 gives a deeper search.
const numRuns = Number(process.env.FORM_RUNS ?? 40);
const DTOS = fc.sample(descriptions, { seed: SEED, numRuns: Math.ceil(numRuns / 4) });
const JSON_CLIENT = { accept: 'application/json' };
const ZONES = ['UTC', 'Europe/Berlin', 'America/Sao_Paulo', 'Australia/Lord_Howe', 'Asia/Kathmandu'];

const PIPES = [
  { transform: true },
  { transform: true, transformOptions: { enableImplicitConversion: true } },
  { transform: true, whitelist: true, forbidNonWhitelisted: true },
  { transform: true, groups: ['two'] },
  { transform: true, skipMissingProperties: true },
  { whitelist: true },
];

/** Prints the fields that a browser would send for a page of every kind of input, as JSON with a last comma. */
const PAGE = `
{%- macro send(name, text) %}{{ [name, text] | json }},{% endmacro %}
{%- macro one(field, name, stored, isBox) %}
  {%- if field.kind == 'object' %}{{ all(field.fields, name, stored) }}
  {%- elif field.kind != 'boolean' %}{{ send(name, form.value(name, stored, 'datetime-local' if field.widget % 2 else 'text')) }}
  {%- else %}
    {%- for option in (['on'] if isBox else [['yes', 'no', ''], ['0', '1', ''], ['', 'true', 'false']][field.widget % 3]) %}
      {%- if form.selected(name, option, stored) %}{{ send(name, option) }}{% endif %}
    {%- endfor %}
  {%- endif %}
{%- endmacro %}
{%- macro all(fields, prefix, data) %}{% for field in fields %}
  {%- set name = prefix ~ '[' ~ field.input ~ ']' if prefix else field.input %}{% set stored = data[field.input] %}
  {%- if field.holds != 'list' %}{{ one(field, name, stored, field.holds == 'one' and field.widget > 2) }}
  {%- else %}{% for row in form.rows(name, stored) %}{{ one(field, name ~ '[' ~ row ~ ']', stored[row], false) }}{% endfor %}
  {%- endif %}
{%- endfor %}{% endmacro %}
{{- all(fields, '', data) }}`;

/** Whether the clocks of the zone have already shown this time, which an input cannot tell from the first. */
function isRepeatedTime(date: Date, timeZone: string) {
  const clock = (minutesAgo) => new Date(date.getTime() - minutesAgo * 60_000).toLocaleString('en', { timeZone });
  return [30, 60].some((minutes) => clock(minutes) === clock(0));
}

const datesIn = (value) =>
  value instanceof Date ? [value] : value && typeof value === 'object' ? Object.values(value).flatMap(datesIn) : [];

/** Data by the names of the properties, where `data` has those of the inputs. */
const asSaved = (fields, data) =>
  Object.fromEntries(
    fields.map(({ name, input, fields: inner }) => {
      const convert = (one) => (inner && one ? asSaved(inner, one) : one);
      return [name, Array.isArray(data[input]) ? data[input].map(convert) : convert(data[input])];
    }),
  );

onBothPlatforms('generated forms', (start, platform) => {
  @Controller()
  @UseInterceptors(uploadsOf(platform).NoFilesInterceptor())
  class Forms {}
  for (const [at, fields] of DTOS.entries()) {
    const dto = classOf(fields);
    for (const [pipeAt, options] of PIPES.entries()) {
      // Every other handler is generic: only its pipe knows the class.
      const isGeneric = (at + pipeAt) % 2 === 1;
      const path = `dto${at}/pipe${pipeAt}`;
      const pipe = new ValidationPipe({ ...options, expectedType: isGeneric ? dto : undefined });
      Reflect.defineMetadata('design:paramtypes', [isGeneric ? Object : dto], Forms.prototype, path);
      addHandler(Forms, path, (body) => body, [Post(path), FormView('page')], [Body(pipe)]);
    }
  }

  const cases = (mayBeWrong) =>
    fc.nat(DTOS.length - 1).chain((at) => fc.record({ at: fc.constant(at), data: dataOf(DTOS[at], mayBeWrong) }));

  function startForms(model = () => ({})) {
    const options = { helpers: true, timeZone: (request) => request.headers['x-zone'] };
    const routes = { '/edit': () => new ModelAndView('page', model()) };
    return start({ files: { 'page.njk': PAGE }, options, controllers: [Forms], routes });
  }

  test('a form and the same data as JSON get the same answer from the same pipe', async () => {
    const { post, send } = await startForms();
    const statuses = new Set();
    const answerOf = (response) => ({ status: response.status, body: response.json() });
    const property = fc.asyncProperty(cases(true), fc.nat(PIPES.length - 1), async ({ at, data }, pipeAt) => {
      const path = `/dto${at}/pipe${pipeAt}`;
      const isActive = ({ group }) => PIPES[pipeAt].groups?.includes(group) ?? true;
      const expected = answerOf(await post(path, data));
      statuses.add(expected.status);
      for (const encode of [urlencoded, multipart]) {
        expect(answerOf(await send(path, encode(fieldsFor(DTOS[at], data, isActive), JSON_CLIENT)))).toEqual(expected);
      }
    });
    await fc.assert(property, { seed: SEED, numRuns, endOnFailure: true });
    expect([...statuses].sort()).toEqual([201, 400]);
  });

  test('a form that is filled from stored values and sent back untouched gives those values', async () => {
    let model;
    const { get, send } = await startForms(() => model);
    const property = fc.asyncProperty(
      cases(false),
      fc.constantFrom(...ZONES),
      fc.nat(2),
      async ({ at, data }, zone, pipeAt) => {
        fc.pre(!datesIn(data).some((date) => isRepeatedTime(date, zone)));
        model = { fields: DTOS[at], data };
        const headers = { ...JSON_CLIENT, 'x-zone': zone };
        const fields = JSON.parse(`[${(await get('/edit', headers)).text.slice(0, -1)}]`);
        for (const encode of [urlencoded, multipart]) {
          const saved = await send(`/dto${at}/pipe${pipeAt}`, encode(fields, headers));
          expect(saved.json()).toEqual(JSON.parse(JSON.stringify(asSaved(DTOS[at], data))));
        }
      },
    );
    await fc.assert(property, { seed: SEED, numRuns, endOnFailure: true });
  });
});
