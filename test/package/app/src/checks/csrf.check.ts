// The manual's CSRF recipes for Nest 11, each with an upload.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as nest from '@nestjs/common';
import { Allow, IsNotEmpty } from 'class-validator';
import * as views from 'nest-view-resolution';
import { start } from './start.js';

// Each application has only its own platform's packages.
const load = createRequire(process.argv[1]);

class Book {
  @IsNotEmpty() title!: string;
  @Allow() cover?: Buffer;
}

async function protectExpress(app: nest.INestApplication) {
  const { doubleCsrfProtection } = load('csrf-csrf').doubleCsrf({
    getSecret: () => 'a secret of at least thirty-two characters',
    getSessionIdentifier: (request: { sessionID: string }) => request.sessionID,
    getCsrfTokenFromRequest: ({ body, query }: Record<string, { _csrf?: string }>) => body?._csrf ?? query._csrf,
  });
  Reflect.get(app, 'useBodyParser').call(app, 'urlencoded', { extended: true });
  const session = load('express-session')({ secret: 'secret', resave: false, saveUninitialized: true });
  app.use(session, load('cookie-parser')(), doubleCsrfProtection);
}

async function protectFastify(app: nest.INestApplication) {
  const fastify = app.getHttpAdapter().getInstance();
  await fastify.register(load('@fastify/cookie'));
  await fastify.register(load('@fastify/multipart'), { attachFieldsToBody: 'keyValues' });
  await fastify.register(load('@fastify/csrf-protection'));
  fastify.addHook('preHandler', (request: { method: string }, reply: object, done: () => void) =>
    request.method === 'GET' ? done() : fastify.csrfProtection(request, reply, done),
  );
}

export async function check(platform: string) {
  if (process.env.NEST_MAJOR !== '11') return;
  const isExpress = platform === 'express';

  @views.ViewController()
  class Books {
    @nest.Get() @views.RenderView('form') blank() {}

    @nest.Post()
    @views.FormView()
    @nest.UseInterceptors(...(isExpress ? [load('@nestjs/platform-express').FileInterceptor('cover')] : []))
    create(@nest.Body(nest.ValidationPipe) book: Book, @nest.UploadedFile() file?: { buffer: Buffer }) {
      return [book.title, String(file?.buffer ?? book.cover)];
    }
  }
  const form: views.View = { render: ({ token }, exchange) => exchange.send(String(token)) };
  const module = views.ViewResolutionModule.forRoot({
    handlers: 'explicit',
    helpers: true,
    resolvers: [{ resolveViewName: (name) => (name === 'form' ? form : null) }, new views.NunjucksViewResolver()],
    sharedModel: ({ request, response }) => ({
      token: isExpress ? Reflect.get(request, 'csrfToken')() : Reflect.get(response, 'generateCsrf').call(response),
    }),
  });
  const metadata = { imports: [module], controllers: [Books] };
  const { app, base, answer } = await start(platform, metadata, {}, isExpress ? protectExpress : protectFastify);
  const page = await fetch(base);
  const cookie = page.headers
    .getSetCookie()
    .map((header) => header.split(';')[0])
    .join('; ');
  const upload = (token: string, title: string) => {
    const body = new FormData();
    body.set('_csrf', token);
    body.set('title', title);
    body.set('cover', new Blob(['image']), 'cover.png');
    return answer(isExpress ? `/?_csrf=${token}` : '/', {
      method: 'POST',
      headers: { accept: 'text/html', cookie },
      body,
    });
  };
  assert.match(await upload('forged', 'Emma'), /^403 /);
  const [status, token] = (await upload(await page.text(), '')).split(' ');
  assert.equal(status, '422');
  assert.equal(await upload(token, 'Emma'), '201 ["Emma","image"]');
  await app.close();
}
