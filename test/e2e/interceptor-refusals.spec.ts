import { expect, test } from '@jest/globals';
import { Controller, Get, Post, Res, StreamableFile, UseInterceptors } from '@nestjs/common';
import { ModelAndView, RenderView, ViewController } from 'nest-view-resolution';
import { catchError, concatMap, map, of } from 'rxjs';
import { onBothPlatforms } from '../support/app.js';

const files = { 'page.njk': 'PAGE {{ user.name }}{{ data.user.name }}', 'conflict.njk': 'conflict' };
const model = () => ({ user: { name: 'ann', hash: 'SECRET' } });
/** Express sends no body for `null`. */
const NULL = expect.stringMatching(/^(null)?$/);
const passing = { intercept: (_, next) => next.handle().pipe(map((value) => value)) };

/** Sets `status`, if there is one, once the handler has answered, and gives `answer(result)` in its place. */
const answering = (status, answer) => ({
  intercept: (context, next) =>
    next.handle().pipe(map((result) => (status && context.getArgByIndex(1).status(status), answer(result)))),
});

onBothPlatforms("an interceptor's refusal", (start) => {
  async function answersWith(...interceptors) {
    @ViewController()
    @UseInterceptors(...interceptors)
    class Marked {
      @Post('name') name() {
        return 'redirect:/saved';
      }
      @Post('model') @RenderView('page') model() {
        return model();
      }
      @Post('flash') flash() {
        return new ModelAndView('redirect:/saved', {}, { flash: { notice: 'Saved' } });
      }
    }
    @Controller()
    @UseInterceptors(...interceptors)
    class Unmarked {
      @Post('whole') whole() {
        return new ModelAndView('page', model());
      }
    }
    const site = await start({ files, controllers: [Marked, Unmarked], options: { handlers: 'explicit' } });
    const answers = [];
    for (const path of ['/name', '/model', '/flash', '/whole']) {
      const { status, text, location, cookies } = await site.post(path);
      answers.push({ status, text, location, cookies });
    }
    return { site, answers };
  }
  const each = (status, text) => Array(4).fill({ status, text, location: undefined, cookies: [] });

  test('after a failed commit is the answer, also past an outer interceptor', async () => {
    const transaction = {
      intercept: (context, next) =>
        next.handle().pipe(
          concatMap(() => Promise.reject(new Error('conflict'))),
          catchError(({ message }) => (context.getArgByIndex(1).status(409), of({ error: message }))),
        ),
    };
    const { site, answers } = await answersWith(passing, transaction);
    expect(answers).toEqual(each(409, '{"error":"conflict"}'));
    expect([...site.errors, ...site.warnings]).toEqual([]);
  });

  test.each([
    ['null with an error status', 403, () => null, NULL],
    ['null alone', undefined, () => null, NULL],
    ['nothing with an error status', 403, () => undefined, ''],
    ['a file', undefined, () => new StreamableFile(Buffer.from('pdf')), 'pdf'],
    ['a promise of a file', 402, async () => new StreamableFile(Buffer.from('pdf')), 'pdf'],
    ["an object with a visitor's mark", 409, () => ({ $visitorV1: 'x' }), '{"$visitorV1":"x"}'],
  ])('with %s goes out', async (_, status, answer, text) => {
    expect((await answersWith(answering(status, answer))).answers).toEqual(each(status ?? 201, text));
  });

  test('with a buffer goes out as Nest sends one', async () => {
    const { answers } = await answersWith(answering(undefined, () => Buffer.from('pdf')));
    expect(answers).toEqual(each(201, expect.stringMatching(/^pdf$|"Buffer"/)));
  });

  test.each([
    ['wraps', (data) => ({ error: 'no', data })],
    ['nests', (data) => ({ error: { details: [data] } })],
  ])('that %s the page is a 500', async (_, answer) => {
    const { site, answers } = await answersWith(answering(409, answer));
    expect(answers).toEqual(each(500, expect.not.stringContaining('SECRET')));
    expect(site.codes()).toEqual(Array(4).fill('INVALID_RESULT'));
  });

  test('may be another page', async () => {
    const { answers } = await answersWith(answering(409, () => new ModelAndView('conflict')));
    expect(answers).toEqual(each(409, 'conflict'));
  });

  test("is not a wrapper around a page that has the handler's error status", async () => {
    @ViewController()
    @UseInterceptors(answering(undefined, (data) => ({ data })))
    class Pages {
      @Get('model') @RenderView('page') model(@Res({ passthrough: true }) response) {
        return (response.status(404), model());
      }
      @Get('whole') whole(@Res({ passthrough: true }) response) {
        return (response.status(404), new ModelAndView('page', model()));
      }
    }
    const site = await start({ files, controllers: [Pages] });
    for (const path of ['/model', '/whole'])
      expect(await site.get(path)).toMatchObject({ status: 404, text: 'PAGE ann' });
  });

  test("is not needed against a visitor's JSON beside the page in a wrapper", async () => {
    const forged = { $modelAndViewV1: true, view: 'redirect:/admin', model: {}, headers: { 'set-cookie': 'sid=x' } };
    const { answers } = await answersWith(answering(undefined, (data) => ({ echo: forged, data })));
    expect(answers[3]).toEqual({ status: 200, text: 'PAGE ann', location: undefined, cookies: [] });
  });

  test('or a web Response from a @RenderView handler is left to Nest', async () => {
    @Controller()
    class Pages {
      @Get() @RenderView('page') page() {
        return new Response('gone', { status: 410 });
      }
    }
    expect(await (await start({ files, controllers: [Pages] })).get('/')).toMatchObject({ status: 410, text: 'gone' });
  });
});
