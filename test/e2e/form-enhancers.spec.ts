// A form's guards, interceptors and pipes may know its fields by the parser's names, or by the handler's.
import { expect, test } from '@jest/globals';
import {
  BadRequestException,
  Body,
  Controller,
  ParseArrayPipe,
  Post,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { Allow, IsArray, IsBoolean, IsOptional, IsString, validateSync, ValidateNested } from 'class-validator';
import { FormView } from 'nest-view-resolution';
import { addHandler, onBothPlatforms } from '../support/app.js';
import { multipart, REPORT, reportModel, shown, uploadsOf, urlencoded } from '../support/form.js';

class Article {
  @Allow() tags: string[];
}

class Rights {
  @IsBoolean() @Transform(({ value }) => value !== 'false') admin: boolean;
  @IsArray() @Transform(({ value }) => (Array.isArray(value) ? value : value.split(','))) tags: string[];
  @IsOptional() @Transform(({ value }) => value?.split(',')) teams: string[];
}

class Members {
  @ValidateNested() @Type(() => Rights) @Expose({ name: 'all' }) rows: Rights[];
}

class Note {
  @IsString() text: string;
}

const ownPipe = {
  transform(value, { metatype }) {
    const instance = plainToInstance(metatype, value);
    if (validateSync(instance).length > 0) throw new BadRequestException('Refused');
    return instance;
  },
};

onBothPlatforms('the enhancers of a form', (start, platform) => {
  /** Gives a function that sends fields to the case of that name, and answers with what its handler got. */
  async function formsOf(cases, forms = {}) {
    @Controller()
    class Forms {}
    for (const [path, one] of Object.keys(cases).map((key) => [key, cases[key]])) {
      const { type = Object, parameter = Body(), guard = () => {}, intercept = () => {} } = one;
      const requestOf = (context) => context.switchToHttp().getRequest();
      const decorators = [
        UseGuards({ canActivate: (context) => guard(requestOf(context)) !== false }),
        UseInterceptors(uploadsOf(platform).NoFilesInterceptor(), {
          intercept: (context, next) => (intercept(requestOf(context)), next.handle()),
        }),
      ];
      Reflect.defineMetadata('design:paramtypes', [type], Forms.prototype, path);
      addHandler(Forms, path, (body) => ({ body }), [Post(path), FormView('report'), ...decorators], [parameter]);
    }
    const options = { helpers: true, sharedModel: reportModel, forms };
    const { send } = await start({ files: { 'report.njk': REPORT }, controllers: [Forms], options });
    return async (path, fields, encode = urlencoded) => {
      const response = await send(`/${path}`, encode(fields));
      if (response.status === 422) return shown(response).errors;
      return response.status === 201 ? response.json().body : response.status;
    };
  }

  test('a guard that lists the keys finds a field under both names', async () => {
    const without = (name) => ({ guard: ({ body }) => !Object.keys(body).includes(name) });
    const submit = await formsOf({ flat: without('lead.role'), nested: without('lead') });
    expect([await submit('flat', 'lead.role=a'), await submit('nested', 'lead.role=a')]).toEqual([403, 403]);
  });

  test("an interceptor lists the parser's keys and values, and can also read the handler's paths", async () => {
    const seen = [];
    const submit = await formsOf({
      look: { type: Article, intercept: ({ body }) => seen.push({ ...body }, body.lead.role) },
      split: { type: Article, intercept: ({ body }) => (body.tags = body.tags.split(',')) },
    });
    expect(await submit('look', 'lead.role=a&tags=x')).toEqual({ lead: { role: 'a' }, tags: ['x'] });
    expect(seen).toEqual([{ 'lead.role': 'a', tags: 'x' }, 'a']);
    expect(await submit('split', 'tags=x,y')).toEqual({ tags: ['x', 'y'] });
  });

  test('an interceptor behind an upload interceptor sees each field at the path where the handler gets it', async () => {
    const intercept = ({ body }) => (delete body.role, delete body.lead?.role);
    const submit = await formsOf({ save: { intercept }, list: { type: Article } });
    for (const name of ['[role]', 'lead.role', '[lead][role]']) {
      expect([name, JSON.stringify(await submit('save', [[name, 'admin']], multipart))]).toEqual([
        name,
        name === '[role]' ? '{}' : '{"lead":{}}',
      ]);
    }
    expect(await submit('list', 'tags[02]=feb&tags[01]=jan', multipart)).toEqual({ tags: ['feb', 'jan'] });
  });

  test('under forms.normalize, an interceptor sees the text that the handler gets', async () => {
    const seen = [];
    const intercept = ({ body }) => seen.push(body.role, body.lead.role, body.tags);
    const submit = await formsOf({ save: { type: Article, intercept } }, { normalize: true });
    for (const encode of [urlencoded, multipart]) await submit('save', 'role=+a&lead[role]=+b&tags=+c', encode);
    expect(seen).toEqual(['a', 'b', 'c', 'a', 'b', 'c']);
  });

  const shout = (body) => {
    for (const [key, value] of Object.entries(body)) if (typeof value === 'string') body[key] = value.toUpperCase();
    return body;
  };
  const omit = (body, name) => Object.fromEntries(Object.entries(body).filter(([key]) => key !== name));
  const SENT = { a: { b: 'x', c: ['y', 'z'] } };
  const CHANGES = {
    copy: [(body) => ({ ...body, id: '1' }), { ...SENT, id: '1' }],
    eachText: [shout, { a: { ...SENT.a, b: 'X' } }],
    eachTextOfCopy: [(body) => shout({ ...body }), { a: { ...SENT.a, b: 'X' } }],
    flatOverCopy: [(body) => ({ ...body, 'a.b': 'new' }), { a: { ...SENT.a, b: 'new' } }],
    nestedOverCopy: [(body) => ({ ...body, a: { b: 'new' } }), { a: { b: 'new' } }],
    omitFlat: [(body) => omit(body, 'a.b'), { a: { c: SENT.a.c } }],
    pickFlat: [(body) => ({ 'a.b': body['a.b'] }), { a: { b: 'x' } }],
    pickNothing: [() => ({}), {}],
    rebuildNested: [(body) => ({ a: { ...body.a } }), SENT],
    popFlat: [(body) => (body['a.c'].pop(), body), { a: { b: 'x', c: ['y'] } }],
    moveFlat: [(body) => ((body.a = { b: body['a.b'] }), delete body['a.b'], body), { a: { b: 'x' } }],
    deleteNested: [(body) => (delete body.a, body), {}],
  } satisfies Record<string, [(body) => object, object]>;

  test.each(['guard', 'intercept'])('the handler gets what is changed in a %s, under either name', async (where) => {
    const entries = Object.entries(CHANGES);
    const submit = await formsOf(
      Object.fromEntries(
        entries.map(([name, [change]]) => [name, { [where]: (one) => (one.body = change(one.body)) }]),
      ),
    );
    const results = {};
    for (const [name] of entries) results[name] = await submit(name, 'a.b=x&a.c=y&a.c=z');
    expect(results).toEqual(Object.fromEntries(entries.map(([name, [, expected]]) => [name, expected])));
  });

  test("an interceptor that works on the flat keys does not undo a guard's change", async () => {
    const guard = ({ body }) => ((body.a.role = 'guest'), delete body.a.admin);
    const submit = await formsOf({ save: { guard, intercept: (one) => (one.body = shout({ ...one.body })) } });
    expect(await submit('save', 'a.role=admin&a.admin=on&a.name=x')).toEqual({ a: { role: 'guest', name: 'X' } });
  });

  test('a field that an interceptor leaves out of its copy does not come back under a second spelling', async () => {
    const submit = await formsOf({ save: { intercept: (one) => (one.body = omit(one.body, 'role')) } });
    expect(await submit('save', 'role=admin&role[]=admin&a=1')).toEqual({ a: '1' });
  });

  test('an unticked box and an empty list with @Transform are false and [], whatever the pipes', async () => {
    const pipes = {
      none: [],
      plain: [new ValidationPipe()],
      whitelist: [new ValidationPipe({ whitelist: true })],
      two: [new ValidationPipe(), new ValidationPipe({ transform: true })],
      twoInstances: [new ValidationPipe({ transform: true }), new ValidationPipe({ transform: true })],
      own: [ownPipe],
    };
    const submit = await formsOf({
      ...Object.fromEntries(
        Object.entries(pipes).map(([key, all]) => [key, { type: Rights, parameter: Body(...all) }]),
      ),
      rows: { type: Members, parameter: Body(new ValidationPipe({ whitelist: true })) },
      array: { type: Array, parameter: Body('all', new ParseArrayPipe({ items: Rights })) },
    });
    const empty = { admin: false, tags: [], teams: [] };
    const results = {};
    for (const name of Object.keys(pipes)) results[name] = await submit(name, '');
    expect(results).toEqual(Object.fromEntries(Object.keys(pipes).map((name) => [name, empty])));
    expect(await submit('rows', 'all[4][tags]=a')).toEqual({ all: [{ ...empty, tags: ['a'] }] });
    expect(await submit('array', 'all[4][tags]=a')).toEqual([{ ...empty, tags: ['a'] }]);
  });

  test('a pipe for one field decides what happens if the field is not sent', async () => {
    const parameter = Body('all', new ParseArrayPipe({ items: Note }));
    expect(await (await formsOf({ save: { type: Array, parameter } }))('save', 'a=1')).toEqual([
      'all: Validation failed (parsable array expected)',
    ]);
  });

  test('under skipMissingProperties, cleared text that no rule would refuse is null', async () => {
    const parameter = Body(new ValidationPipe({ skipMissingProperties: true }));
    expect(await (await formsOf({ save: { type: Note, parameter } }))('save', 'text=')).toEqual({ text: null });
  });
});
