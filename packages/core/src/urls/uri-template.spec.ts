import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { renderView } from 'nest-view-resolution/testing';
import { RedirectView } from '../views/redirect-view.js';

const seeded = { seed: 1, numRuns: 1000 };
const pieces = [
  '/',
  '\\',
  '.',
  '%',
  '%2e',
  '?',
  '#',
  '&',
  '=',
  '+',
  ':',
  '@',
  ' ',
  '\t',
  '\r\n',
  '{a}',
  'http:',
  'https:',
  'evil.test',
  'é',
  '\ufeff',
  '\0',
];
const awkward = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(''));
const text = fc.oneof(awkward, fc.string({ unit: 'binary' }));
const ORIGINS = ['http://site.test', 'https://site.test'];

async function locationOf(view, model = {}) {
  const { location } = (await renderView(view, model)).headers;
  expect(location).toMatch(/^(?:[\w\-.~:/?#[\]@!$&'()*+,;=]|%[\da-fA-F]{2})+$/);
  return location as string;
}

function expectLocal(location) {
  for (const origin of ORIGINS) expect(new URL(location, `${origin}/a/b`).origin).toBe(origin);
}

test('any value survives the trip through a placeholder', () =>
  fc.assert(
    fc.asyncProperty(text, async (a) => {
      fc.pre(a !== '.' && a !== '..');
      const url = new URL(await locationOf(new RedirectView('/x/{a}/y?q={a}#{a}'), { a }), ORIGINS[0]);
      expect(url.pathname.split('/').map(decodeURIComponent)).toEqual(['', 'x', a, 'y']);
      expect([...url.searchParams]).toEqual([['q', a]]);
      expect(decodeURIComponent(url.hash.slice(1))).toBe(a);
    }),
    seeded,
  ));

test('any name and values survive the trip through the query', () =>
  fc.assert(
    fc.asyncProperty(text, fc.array(text, { maxLength: 3 }), async (name, values) => {
      const url = new URL(await locationOf(new RedirectView('/x?first=1#end'), { [name]: values }), ORIGINS[0]);
      expect([...url.searchParams]).toEqual([['first', '1'], ...values.map((value) => [name, value])]);
      expect(url.hash).toBe('#end');
    }),
    seeded,
  ));

test('a local URL stays local or is refused', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom('{a}', '/{a}', '/{a}/{b}', '{a}{b}', '{a}/{b}/c', './{a}', '?{a}'),
      awkward,
      awkward,
      async (template, a, b) => {
        const outcome = await locationOf(new RedirectView(template), { a, b }).catch((error) => error);
        if (typeof outcome === 'string') expectLocal(outcome);
        else expect(outcome.code).toBe('INVALID_REDIRECT');
      },
    ),
    seeded,
  ));

test('RedirectView.local always answers, and always stays', () =>
  fc.assert(
    fc.asyncProperty(fc.oneof({ weight: 5, arbitrary: text }, fc.anything()), async (next) => {
      expectLocal(await locationOf(RedirectView.local(next)));
    }),
    { ...seeded, numRuns: 3000 },
  ));
