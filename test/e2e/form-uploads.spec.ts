import { readdirSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import {
  BadRequestException,
  Body,
  Get,
  MaxFileSizeValidator,
  ParseFilePipe,
  Post,
  Req,
  UploadedFile,
  UploadedFiles,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { IsBoolean, IsNotEmpty } from 'class-validator';
import { FormException, FormView, RenderView, ViewController } from 'nest-view-resolution';
import { onBothPlatforms, until } from '../support/app.js';
import { folder } from '../support/folder.js';
import { multipart, REPORT, reportModel, shown, uploadsOf } from '../support/form.js';

class BookDto {
  @IsNotEmpty({ message: 'Enter a title' }) title: string;
  @IsNotEmpty({ message: 'Enter an author' }) author: string;
  @IsBoolean() signed: boolean;
}

const file = (size, filename = 'cover.png') => ({ filename, content: 'x'.repeat(size) });
const NO_FILE = { filename: '' };
const atMost10 = () =>
  new ParseFilePipe({ validators: [new MaxFileSizeValidator({ maxSize: 10, message: 'Too big' })] });

onBothPlatforms('a form with an upload', (start, platform) => {
  const { AnyFilesInterceptor, FileInterceptor, FileFieldsInterceptor } = uploadsOf(platform);

  async function startUploads() {
    const dest = folder({});
    const fileFilter = (_, { originalname }, done) =>
      originalname.endsWith('.exe') ? done(new BadRequestException('Choose an image'), false) : done(null, true);
    const options = { dest, fileFilter, limits: { fileSize: 1000 } };
    const targets = [];

    @ViewController()
    class Books {
      @Get('one')
      @RenderView('report')
      page(@Req() { body, file }) {
        targets.push({ body, file: file?.originalname });
      }

      // Declared above @FormView, so Nest would run it later.
      @Post('one')
      @UseInterceptors(FileInterceptor('cover', options))
      @FormView()
      one(@Body() book: BookDto, @UploadedFile(atMost10()) cover) {
        if (book.title === 'Taken') throw new FormException({ cover: 'We have that cover' });
        return { book, size: cover.size };
      }

      @Post('two')
      @FormView('report')
      @UseInterceptors(
        FileFieldsInterceptor(
          [
            { name: 'front', maxCount: 1 },
            { name: 'back', maxCount: 1 },
          ],
          options,
        ),
      )
      two(@UploadedFiles(atMost10()) _files) {}

      @Post('any')
      @FormView('report')
      @UseInterceptors(AnyFilesInterceptor(options))
      any(@UploadedFiles(atMost10()) _files) {}
    }

    const app = await start({
      files: { 'report.njk': REPORT },
      options: { helpers: true, sharedModel: reportModel },
      controllers: [Books],
      before: (app) => app.useGlobalPipes(new ValidationPipe()),
    });
    return { ...app, targets, stored: () => readdirSync(dest) };
  }

  test('a refused file is an error on its field, beside the other errors, and is removed', async () => {
    const { send, stored, targets, errors } = await startUploads();
    const cases = {
      'refused by a pipe': [file(11), ['title: Enter a title', 'cover: Too big']],
      'not chosen': [NO_FILE, ['title: Enter a title', 'cover: File is required']],
      'fine itself': [file(5), ['title: Enter a title']],
      "over the interceptor's limit": [file(300_000), ['cover: File too large']],
      "refused by the interceptor's filter": [file(300_000, 'a.exe'), ['cover: Choose an image']],
    };
    for (const [name, [cover, expected]] of Object.entries(cases)) {
      const page = await send('/one?show=author', multipart({ title: '', cover, author: 'Brontë\r\n' }));
      expect([name, shown(page)]).toEqual([name, { status: 422, errors: expected, values: ['Brontë\r\n'] }]);
      await until(() => stored().length === 0);
    }
    const taken = await send('/one', multipart({ title: 'Taken', cover: file(5), author: 'A' }));
    expect(shown(taken).errors).toEqual(['cover: We have that cover']);
    expect((await send('/one', multipart({ cover: file(5), 'title[a]': 'b' }))).status).toBe(400);
    await until(() => stored().length === 0);
    expect(targets).toEqual(Array(6).fill({ body: undefined, file: undefined }));
    expect(errors).toEqual([]);

    const saved = await send('/one', multipart({ title: 'Emma', cover: file(5), author: 'A' }));
    expect(saved.json()).toEqual({ book: { title: 'Emma', author: 'A', signed: false }, size: 5 });
    expect(stored()).toHaveLength(1);
  });

  test('of several file inputs, the error is on the one at fault', async () => {
    const { send, stored } = await startUploads();
    const errorsOf = async (fields) => shown(await send('/two', multipart(fields))).errors;
    expect(await errorsOf({ front: file(5), back: file(11) })).toEqual(['back: Too big']);
    expect(await errorsOf({ front: file(5), back: file(2000) })).toEqual(['back: File too large']);
    expect(
      await errorsOf([
        ['back', file(5)],
        ['front', file(5)],
        ['front', file(5)],
      ]),
    ).toEqual([expect.stringMatching(/^front: Unexpected (file )?field$/)]);
    expect(shown(await send('/any', multipart({ rückseite: file(11) }))).errors).toEqual(['rückseite: Too big']);
    expect(shown(await send('/any', multipart({ rückseite: file(2000) }))).errors).toEqual([
      'rückseite: File too large',
    ]);
    expect(await errorsOf({ front: NO_FILE, back: NO_FILE })).toEqual(['null: File is required']);
    await until(() => stored().length === 0);
  });

  test('an API client, and a body that is malformed, get what the interceptor threw', async () => {
    const { send, errors } = await startUploads();
    expect((await send('/one', multipart({ cover: file(2000) }, { accept: '*/*' }))).status).toBe(413);
    const whole = multipart({ title: 'a', cover: file(5) });
    expect((await send('/one', { ...whole, body: whole.body.slice(0, -18) })).status).toBe(400);
    expect(errors).toEqual([]);
  });
});
