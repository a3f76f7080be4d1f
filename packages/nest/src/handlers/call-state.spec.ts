// The transitions of a call's state, with no application: call-state.ts, shown-value.ts and read-answer.ts.
import { describe, expect, test } from '@jest/globals';
import { StreamableFile } from '@nestjs/common';
import { ModelAndView } from '#core';
import { fromHandler } from './call-state.js';
import { afterInterceptor, fromInterceptor } from './read-answer.js';
import { RouteMemory } from './route-memory.js';
import { shownValue } from './shown-value.js';

const ROUTES = {
  unmarked: { views: 'objects' },
  marked: { views: 'names', marked: true },
  renderView: { views: 'names', marked: true, renderView: { name: 'page' } },
  responseBody: { views: 'none', hasResponseBody: true },
};

function factsOf(route, { gave = 'nothing', ...more } = {}) {
  const plan = { ...ROUTES[route], label: 'Pages.page', memory: Object.assign(new RouteMemory(), { gave }) };
  return { plan, response: { statusCode: 200 }, isRepeatable: true, visitor: 'me', ...more };
}
const asJson = (value) => JSON.parse(JSON.stringify(value));
const summary = (state) => (state?.kind === 'page' ? `page ${state.page.view}` : (state?.kind ?? state));
const stored = { $modelAndViewV1: true, view: 'stored', model: {} };
const whole = (options = {}) => new ModelAndView('page', { user: { name: 'ann' }, id: 7 }, options);

/** The state after an interceptor has been shown the handler's `result`, and has answered `answer(shown, response)`. */
function through(route, result, answer, { kind = 'other', ...more } = {}) {
  const facts = factsOf(route, more);
  const state = fromHandler(result, facts);
  const shown = shownValue(state, kind, facts);
  return afterInterceptor(
    { kind, state, shown, status: facts.response.statusCode },
    answer(shown, facts.response),
    facts,
  );
}

describe("a handler's result", () => {
  test.each([
    ['unmarked', 'text', 'data'],
    ['unmarked', whole(), 'page page'],
    ['unmarked', stored, 'data'],
    ['marked', 'other', 'page other'],
    ['marked', stored, 'data'],
    ['renderView', stored, 'page page'],
    ['renderView', undefined, 'page page'],
    ['renderView', [1], 'data'],
    ['renderView', new Response(''), 'data'],
    ['responseBody', 'text', 'data'],
  ])('on a %s route, case %#', (route, result, expected) => {
    expect(summary(fromHandler(result, factsOf(route)))).toBe(expected);
  });

  test('may not be a ModelAndView under @ResponseBody', () => {
    expect(() => fromHandler(whole(), factsOf('responseBody'))).toThrow('@ResponseBody()');
  });
});

describe('what an interceptor is shown', () => {
  const shown = (route, result, kind, more = {}) => {
    const facts = factsOf(route, more);
    return shownValue(fromHandler(result, facts), kind, facts);
  };

  test('is the very data on a route that gives data, whatever keys it has', () => {
    expect(shown('unmarked', stored, 'other')).toBe(stored);
  });

  test('cannot be revived if it was data, on any route and in any process', () => {
    for (const kind of ['other', 'cache'] as const) {
      const hit = asJson(shown('marked', stored, kind));
      expect(summary(fromInterceptor(hit, kind, factsOf('marked')))).toBe(kind === 'cache' ? 'data' : 'foreign');
    }
    expect(shown('renderView', { ...stored, $dataV1: 1 }, 'other')).toEqual({ view: 'stored', model: {} });
  });

  test.each([
    [whole({ flash: {} }), {}],
    [whole({ headers: { 'Set-Cookie': 'a=1' } }), {}],
    [whole({ headers: { 'cache-control': 'no-store' } }), {}],
    [whole(), { isForOneVisitor: true }],
    [whole(), { forbidsCaching: true }],
    [whole(), { setsCookie: true }],
  ])("of a private page is nothing for Nest's cache, and has the visitor's id for others, case %#", (page, more) => {
    expect(shown('marked', page, 'cache', more)).toBeUndefined();
    expect(asJson(shown('marked', page, 'other', more))).toEqual({
      ...stored,
      view: 'page',
      model: page.model,
      $visitorV1: 'me',
    });
  });
});

describe("an interceptor's answer in the handler's place", () => {
  test.each([
    ['marked', {}, stored, 'page stored'],
    ['marked', {}, { ...stored, $visitorV1: 'another' }, 'foreign'],
    ['marked', { forbidsCaching: true }, stored, 'untrusted'],
    ['marked', { forbidsCaching: true }, 'redirect:/login', 'page redirect:/login'],
    ['renderView', {}, { $visitorV1: 'another' }, 'foreign'],
    ['renderView', { hasErrorStatus: true }, null, 'data'],
    ['unmarked', {}, stored, 'untrusted'],
    ['unmarked', { gave: 'data' }, stored, 'untrusted'],
    ['unmarked', { gave: 'lookalike' }, stored, 'untrusted'],
    ['unmarked', { gave: 'page' }, stored, 'page stored'],
    ['unmarked', { gave: 'data' }, { data: stored }, 'data'],
    ['unmarked', { gave: 'data' }, { $visitorV1: 'x', $dataV1: { value: 1 } }, 'data'],
    ['unmarked', { gave: 'lookalike', isRepeatable: false }, { $modelAndViewV1: true }, 'data'],
    ['unmarked', { gave: 'lookalike', isRepeatable: false }, stored, 'untrusted'],
    ['responseBody', {}, stored, 'untrusted'],
  ])('on a %s route with %j, %j is: %s', (route, more, value, expected) => {
    expect(summary(fromInterceptor(value, 'other', factsOf(route, more)))).toBe(expected);
  });

  test('is text if the route has given that text as data', () => {
    const facts = factsOf('marked');
    facts.plan.memory.addText('forward:/admin');
    expect(['forward:/admin', 'other'].map((text) => summary(fromInterceptor(text, 'other', facts)))).toEqual([
      'data',
      'page other',
    ]);
  });

  test('may not wrap a stored page on a route that may give pages', () => {
    expect(() => fromInterceptor({ data: stored }, 'other', factsOf('marked'))).toThrow('inside other data');
    expect(fromInterceptor({ data: stored }, 'other', factsOf('unmarked'))).toBe('untrusted');
  });
});

describe("an interceptor's answer to a page", () => {
  const refusing = (answer) => (shown, response) => ((response.statusCode = 409), answer(shown));

  test.each([
    ['itself', (page) => page, 'page page'],
    ['its JSON', asJson, 'page page'],
    ['a wrapper', (data) => ({ data }), 'page page'],
    ['nothing', () => undefined, 'page page'],
    ['a name', () => 'other', 'page other'],
    ["another visitor's page", () => ({ ...stored, $visitorV1: 'another' }), 'page page'],
    ['something else', () => ({ ok: true }), undefined],
    ['null', () => null, 'data'],
    ['a file', () => new StreamableFile(Buffer.from('')), 'data'],
    ['an error', refusing(() => ({ error: 'no', id: 7 })), 'data'],
    ['the page with an error status', refusing((page) => page), 'page page'],
  ])('%s', (_, answer, expected) => {
    expect(summary(through('marked', whole(), answer))).toBe(expected);
  });

  test.each([
    ['the page', (data) => ({ data })],
    ['its JSON', (page) => ({ text: JSON.stringify(page) })],
    ['its model, spread', ({ model }) => ({ error: 'no', ...asJson({ id: model.id }), user: model.user })],
    ['an object of its model', ({ model }) => [model.user]],
  ])('may not refuse it with %s', (_, answer) => {
    expect(() => through('marked', whole(), refusing(answer))).toThrow('holds the page');
  });

  test('leaves no mark in a private model that it wraps', () => {
    const { page } = through('renderView', { a: 1 }, (data) => ({ data }), { setsCookie: true });
    expect(page.model).toEqual({ data: { a: 1 } });
  });

  test('keeps the page private when it drops the reason', () => {
    const state = through('marked', whole({ flash: {} }), () => 'other');
    expect(shownValue(state, 'cache', factsOf('marked'))).toBeUndefined();
  });
});

describe("an interceptor's answer to data", () => {
  test('stays data unless it is a ModelAndView', () => {
    const answers = ['name', { a: 1 }, whole()];
    expect(answers.map((answer) => summary(through('marked', [1], () => answer)))).toEqual([
      'data',
      'data',
      'page page',
    ]);
  });

  test('may not be a stored page in place of null', () => {
    expect(() => through('unmarked', null, () => stored)).toThrow('in place of data');
  });
});

test("a route's first page or lookalike decides for good", () => {
  const after = (...results) => results.reduce((memory, each) => (memory.note(each), memory), new RouteMemory()).gave;
  expect([after('data', 'page', 'data', 'lookalike'), after('data', 'lookalike', 'page')]).toEqual([
    'page',
    'lookalike',
  ]);
});
