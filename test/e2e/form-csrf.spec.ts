// The recipes of docs/forms.md.
import { expect, test } from '@jest/globals';
import fastifyCookie from '@fastify/cookie';
import fastifyCsrf from '@fastify/csrf-protection';
import fastifyMultipart from '@fastify/multipart';
import { Body, Get, Post, UploadedFile, UseInterceptors, ValidationPipe } from '@nestjs/common';
import { Allow, IsNotEmpty } from 'class-validator';
import cookieParser from 'cookie-parser';
import { doubleCsrf } from 'csrf-csrf';
import session from 'express-session';
import { FormView, RenderView, ViewController } from 'nest-view-resolution';
import { onBothPlatforms, startApp } from '../support/app.js';
import { multipart, uploadsOf, urlencoded } from '../support/form.js';

class BookDto {
  @IsNotEmpty({ message: 'Enter a title' }) title: string;
  @Allow() cover?: Buffer;
}

const cover = { filename: 'cover.png', content: 'image' };
const files = { 'form.njk': `{{ csrfToken }}|{{ form.error('title') }}` };
const strict = () => new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true });

function booksWith(...interceptors) {
  @ViewController()
  class Books {
    @Get()
    @RenderView('form')
    blank() {}

    @Post()
    @FormView()
    @UseInterceptors(...interceptors)
    create(@Body(strict()) book: BookDto, @UploadedFile() file) {
      return { title: book.title, cover: String(file?.buffer ?? book.cover) };
    }

    @Post('old')
    @FormView()
    old(@Body(strict()) _book: BookDto) {
      return 'forward:/';
    }
  }
  return Books;
}

/** Fills the form wrongly, then rightly with the token of the page that came back. */
async function expectTokensToWork(app, uploadWith) {
  const visitor = app.visitor();
  const submit = (path, { headers, body }) => visitor.request('POST', path, headers, body);
  const tokenIn = (page) => page.text.split('|')[0];
  const first = tokenIn(await visitor.get('/'));

  expect((await submit('/', urlencoded({ title: 'Emma' }))).status).toBe(403);
  expect((await submit(...(uploadWith('forged', { title: 'Emma', cover }) as [string, never]))).status).toBe(403);
  const refused = await submit('/', urlencoded({ _csrf: first, title: '' }));
  expect([refused.status, refused.text]).toEqual([422, expect.stringMatching(/.{20}\|Enter a title$/)]);
  const refusedUpload = await submit(...(uploadWith(tokenIn(refused), { title: '', cover }) as [string, never]));
  expect([refusedUpload.status, refusedUpload.text]).toEqual([422, expect.stringMatching(/.{20}\|Enter a title$/)]);
  const saved = await submit(...(uploadWith(tokenIn(refusedUpload), { title: 'Emma', cover }) as [string, never]));
  expect(saved.json()).toEqual({ title: 'Emma', cover: 'image' });
  // A forward is checked again, although the handler's body had no token.
  expect((await submit('/old', urlencoded({ _csrf: first, title: 'Emma' }))).json()).toMatchObject({ title: 'Emma' });
}

onBothPlatforms("Nest's own CSRF protection", (start, platform) => {
  test('it refuses another site, and lets a form with an upload come back', async () => {
    const { send, port } = await start({
      files,
      options: { helpers: true },
      controllers: [booksWith(uploadsOf(platform).FileInterceptor('cover'))],
      before: (app) => app.useSecurityHeaders({ referrerPolicy: { policy: 'same-origin' } }).enableCsrfProtection(),
    });
    for (const own of [{ 'sec-fetch-site': 'same-origin' }, { origin: `http://127.0.0.1:${port}` }]) {
      const refused = await send('/', multipart({ title: '', cover }, own));
      expect(refused).toMatchObject({
        status: 422,
        text: '|Enter a title',
        headers: { 'referrer-policy': 'same-origin' },
      });
      expect((await send('/', multipart({ title: 'Emma', cover }, own))).json()).toEqual({
        title: 'Emma',
        cover: 'image',
      });
    }
    expect((await send('/', multipart({ title: '', cover }, { 'sec-fetch-site': 'cross-site' }))).status).toBe(403);
  });
});

test('csrf-csrf on Express takes the token from a field, and from the query for an upload', async () => {
  const { doubleCsrfProtection } = doubleCsrf({
    getSecret: () => 'a secret of at least thirty-two characters',
    getSessionIdentifier: (request) => request['sessionID'],
    getCsrfTokenFromRequest: (request) => request.body?._csrf ?? request.query._csrf,
  });
  const app = await startApp('express', {
    files,
    options: { helpers: true, sharedModel: ({ request }) => ({ csrfToken: request.csrfToken?.() }) },
    controllers: [booksWith(uploadsOf('express').FileInterceptor('cover'))],
    before(app) {
      app.useBodyParser('urlencoded', { extended: true });
      app.use(
        session({ secret: 'secret', resave: false, saveUninitialized: true }),
        cookieParser(),
        doubleCsrfProtection,
      );
    },
  });
  await expectTokensToWork(app, (token, fields) => [`/?_csrf=${token}`, multipart(fields)]);
});

test('@fastify/csrf-protection takes the token from a field, with the upload in the body', async () => {
  const app = await startApp('fastify', {
    files,
    options: { helpers: true, sharedModel: ({ response }) => ({ csrfToken: response.generateCsrf?.() }) },
    controllers: [booksWith()],
    async before(app) {
      await app.register(fastifyCookie);
      await app.register(fastifyMultipart, { attachFieldsToBody: 'keyValues' });
      await app.register(fastifyCsrf);
      const fastify = app.getHttpAdapter().getInstance();
      fastify.addHook('preHandler', (request, reply, done) => {
        if (['GET', 'HEAD', 'OPTIONS'].includes(request.method)) done();
        else fastify.csrfProtection(request, reply, done);
      });
    },
  });
  await expectTokensToWork(app, (_csrf, fields) => ['/', multipart({ _csrf, ...fields })]);
});
