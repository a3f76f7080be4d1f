import { createRequire } from 'node:module';
import { expect, jest, test } from '@jest/globals';
import {
  BadRequestException,
  Body,
  Controller,
  createParamDecorator,
  ForbiddenException,
  HttpException,
  Injectable,
  Param,
  ParseIntPipe,
  Post,
  Query,
  Scope,
  StandardSchemaValidationPipe,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { IsEmail, IsNotEmpty, MinLength, registerDecorator } from 'class-validator';
import { z } from 'zod';
import { FormException, FormView } from 'nest-view-resolution';
import { addHandler, onBothPlatforms, pause } from '../support/app.js';
import { REPORT, reportModel, shown, urlencoded } from '../support/form.js';

// nestjs-i18n requires Nest, which is ESM. Node can do that, but Jest must be handed the modules that it has imported.
for (const name of ['@nestjs/common', '@nestjs/core']) {
  const imported = await import(name);
  jest.doMock(name, () => imported);
}
const { I18nValidationPipe, i18nValidationMessage } = createRequire(import.meta.url)('nestjs-i18n');

class Member {
  @IsNotEmpty({ message: 'Tell us who you are' }) name: string;
  @IsEmail({}, { message: 'That is no address' }) email: string;
}

class Slow {
  delay: string;
}
registerDecorator({
  target: Slow,
  propertyName: 'delay',
  validator: { validate: (delay) => pause(Number(delay)).then(() => false), defaultMessage: () => 'After $value' },
});

const schema = z
  .object({
    name: z.string().min(1, 'Tell us who you are'),
    email: z.email('That is no address'),
    rows: z.array(z.object({ count: z.coerce.number('A number') })).default([]),
    tags: z.array(z.enum(['a'], 'Unknown tag')).default([]),
  })
  .refine(({ name, email }) => name !== email, 'They must differ');

const WRONG = 'name=&email=x';
const BY_FIELD = { status: 422, errors: ['name: Tell us who you are', 'email: That is no address'], values: [] };
const JSON_CLIENT = { accept: 'application/json' };

@Injectable()
class OwnPipe extends ValidationPipe {}

@Injectable({ scope: Scope.REQUEST })
class RequestPipe extends ValidationPipe {}

const throwing = (make) => ({
  transform(value) {
    throw make(value);
  },
});

/** A controller with a form's handler for each `path: [decorators of its parameters, of the method]`. */
function formsOf(routes, type: unknown = Member) {
  @Controller()
  class Forms {}
  for (const [path, [parameters, decorators = []]] of Object.entries<unknown[][]>(routes)) {
    // A schema's type is an interface, for which TypeScript emits Object.
    Reflect.defineMetadata('design:paramtypes', [/^zod/.test(path) ? Object : type], Forms.prototype, path);
    addHandler(Forms, path, (body) => ({ body }), [Post(path), FormView('report'), ...decorators], parameters);
  }
  return Forms;
}

onBothPlatforms('the pipes of a form', (start) => {
  const startWith = (setup) =>
    start({ files: { 'report.njk': REPORT }, options: { helpers: true, sharedModel: reportModel }, ...setup });

  test.each([
    ['useGlobalPipes', { before: (app) => app.useGlobalPipes(new ValidationPipe()) }],
    ['APP_PIPE', { providers: [{ provide: APP_PIPE, useClass: ValidationPipe }] }],
    [
      'a request-scoped APP_PIPE',
      { providers: [{ provide: APP_PIPE, useClass: ValidationPipe, scope: Scope.REQUEST }] },
    ],
  ])('errors are known by field with %s', async (_, setup) => {
    const { send } = await startWith({ ...setup, controllers: [formsOf({ join: [[Body()]] })] });
    expect(shown(await send('/join', urlencoded(WRONG)))).toEqual(BY_FIELD);
  });

  test('errors are known by field wherever the pipe is bound, and whatever it throws', async () => {
    const same = new HttpException('Always the same object', 418);
    const routes = {
      instance: [[Body(new ValidationPipe())]],
      subclass: [[Body(OwnPipe)]],
      scoped: [[Body(RequestPipe)]],
      handler: [[Body()], [UsePipes(new ValidationPipe({ disableErrorMessages: true }))]],
      grouped: [[Body(new ValidationPipe({ errorFormat: 'grouped' }))]],
      factory: [[Body(new ValidationPipe({ exceptionFactory: () => same }))]],
      asyncFactory: [[Body(new ValidationPipe({ exceptionFactory: async () => new Error('Not HTTP') }))]],
      schema: [[Body({ schema, pipes: [new StandardSchemaValidationPipe()] })]],
      schemaFactory: [
        [Body({ schema })],
        [UsePipes(new StandardSchemaValidationPipe({ exceptionFactory: async () => same }))],
      ],
      zodError: [[Body({ transform: (value) => schema.parse(value) })]],
      zodIssuesInResponse: [
        [Body(throwing((value) => new BadRequestException({ errors: schema.safeParse(value).error.issues })))],
      ],
      formException: [
        [Body(throwing(() => new FormException({ email: ['That is no address'], name: 'Tell us who you are' })))],
      ],
    };
    const OnController = formsOf({ controller: [[Body()]] });
    UsePipes(ValidationPipe)(OnController);
    const { send, errors } = await startWith({ controllers: [formsOf(routes), OnController] });
    for (const path of [...Object.keys(routes), 'controller']) {
      expect([path, shown(await send(`/${path}`, urlencoded(WRONG)))]).toEqual([path, BY_FIELD]);
    }
    expect(errors).toEqual([]);

    const rows = await send(
      '/schema',
      urlencoded('name=a&email=a@b.cd&rows[2][count]=1&rows[8][count]=x&tags=a&tags=b'),
    );
    expect(rows.json().errors).toEqual([
      { field: 'rows[8][count]', message: 'A number', code: 'invalid_type' },
      { field: 'tags', message: 'Unknown tag', code: 'invalid_value' },
    ]);
    expect(shown(await send('/schema', urlencoded('name=a@b.cd&email=a@b.cd'))).errors).toEqual([
      'null: They must differ',
    ]);
    expect((await send('/instance', urlencoded(WRONG))).json().errors[0].code).toBe('isNotEmpty');

    const forApi = async (path) => (await send(path, urlencoded(WRONG, JSON_CLIENT))).json();
    const messages = ['Tell us who you are', 'That is no address'];
    expect(await forApi('/instance')).toEqual({ statusCode: 400, error: 'Bad Request', message: messages });
    expect(await forApi('/factory')).toEqual({ statusCode: 418, message: 'Always the same object' });
    expect(await forApi('/formException')).toEqual({
      statusCode: 422,
      error: 'Unprocessable Entity',
      message: messages.toReversed(),
      errors: { email: [messages[1]], name: [messages[0]] },
    });
  });

  test('a message of nestjs-i18n is its key, without the value that it carries', async () => {
    class Login {
      @IsEmail({}, { message: i18nValidationMessage('errors.email') }) email: string;
    }
    const { send } = await startWith({ controllers: [formsOf({ login: [[Body(new I18nValidationPipe())]] }, Login)] });
    expect(shown(await send('/login', urlencoded('email=secret'))).errors).toEqual(['email: errors.email']);
  });

  test('the key may have any characters, and forms.message gets the arguments but never the value', async () => {
    class Login {
      @MinLength(30, { message: i18nValidationMessage('fehler.länge: zu kurz', { hint: 'lang' }) }) password: string;
    }
    const flat = { transform: (value, metadata) => new ValidationPipe().transform(value, metadata) };
    const routes = { i18n: [[Body(new I18nValidationPipe())]], flat: [[Body(flat)]] };
    const message = (error) => `${error.message} ${JSON.stringify(error.values)}`;
    const options = { helpers: true, sharedModel: reportModel, forms: { message } };
    const { send } = await startWith({ controllers: [formsOf(routes, Login)], options });
    const errorsAt = async (path, password) => shown(await send(path, urlencoded({ password }))).errors;
    const worded = 'fehler.länge: zu kurz {"constraints":[30],"hint":"lang"}';
    expect(await errorsAt('/i18n', 'hunter2')).toEqual([`password: ${worded}`]);
    expect(await errorsAt('/flat', 'hunter2')).toEqual([`null: ${worded}`]);
    expect(await errorsAt('/i18n', 'hunter2"$value')).toEqual(['password: fehler.länge: zu kurz {"constraints":[30]}']);
  });

  test('what an unknown pipe says belongs to the whole form, or to the one field that it was given', async () => {
    const routes = {
      list: [[Body(throwing(() => new BadRequestException(['First', 'Second'])))]],
      silent: [[Body(throwing(() => new HttpException({ code: 7 }, 422)))]],
      fields: [
        [
          Body('age', ParseIntPipe),
          Body(
            'name',
            throwing(() => new BadRequestException('Taken')),
          ),
        ],
      ],
    };
    const { send } = await startWith({ controllers: [formsOf(routes, String)] });
    const errorsAt = async (path) => shown(await send(`${path}?show=name`, urlencoded('name=Ada&age=x')));
    expect(await errorsAt('/list')).toEqual({ status: 422, errors: ['null: First', 'null: Second'], values: ['Ada'] });
    expect((await errorsAt('/silent')).errors).toEqual(['null: Http Exception']);
    expect((await errorsAt('/fields')).errors).toEqual([
      'name: Taken',
      'age: Validation failed (numeric string is expected)',
    ]);
  });

  test('a failure that is not about the form stays what it is, even beside a refused body', async () => {
    const late = (error) => ({ transform: () => pause(20).then(() => Promise.reject(error)) });
    const Visitor = createParamDecorator(() => undefined);
    const body = Body(new ValidationPipe());
    const routes = {
      'param/:id': [[body, Param('id', ParseIntPipe)]],
      query: [[body, Query('page', late(new BadRequestException('Bad page')))]],
      custom: [[body, Visitor(late(new BadRequestException('Bad visitor')))]],
      forbidden: [[Body(throwing(() => new ForbiddenException()))]],
      broken: [[body, Body('name', late(new TypeError('Broken')))]],
    };
    @Controller()
    class Handler {
      @Post('handler')
      @FormView('report')
      refuse() {
        throw new BadRequestException('From the handler');
      }
    }
    const { send, errors } = await startWith({ controllers: [formsOf(routes), Handler] });
    const answers = [];
    for (const path of ['param/x', 'query', 'custom', 'forbidden', 'broken', 'handler']) {
      answers.push(
        Object.values((await send(`/${path}`, urlencoded(WRONG))).json())
          .sort()
          .join(' '),
      );
    }
    expect(answers).toEqual([
      '400 Bad Request Validation failed (numeric string is expected)',
      '400 Bad Request Bad page',
      '400 Bad Request Bad visitor',
      '403 Forbidden',
      '500 Internal server error',
      '400 Bad Request From the handler',
    ]);
    expect(errors.map(String)).toEqual(['TypeError: Broken']);
  });

  test('parallel forms that share a pipe keep their own input and errors', async () => {
    const pipe = new ValidationPipe({ exceptionFactory: () => new BadRequestException() });
    const { send } = await startWith({ controllers: [formsOf({ slow: [[Body(pipe)]] }, Slow)] });
    const delays = Array.from({ length: 20 }, (_, index) => String(60 - 3 * index));
    const answers = await Promise.all(delays.map((delay) => send('/slow?show=delay', urlencoded({ delay }))));
    expect(answers.map(shown)).toEqual(
      delays.map((delay) => ({ status: 422, errors: [`delay: After ${delay}`], values: [delay] })),
    );
  });
});
