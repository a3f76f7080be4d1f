import { execFileSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { folder } from '../support/folder.js';

test.each(['express', 'fastify'])(
  'on %s oversized forms are answered under a small heap, and leave no async hooks on',
  (platform) => {
    const root = folder({ 'form.njk': '{{ form.errors[0].field }}' });
    const args = ['--max-old-space-size=64', 'test/small-heap/forms-scenario.js', platform, root];
    const { answers, logged, tracksPromises } = JSON.parse(
      execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 }),
    );
    // Urlencoded, then multipart, where Nest's own limits come first.
    expect(answers).toEqual({
      'a far index': ['items[999999999]', 400],
      'far indexes in every row': ['items[1000000000000]', 400],
      'a length': ['items[length]', 'items[length]'],
      'a prototype': [400, 400],
      'many fields': [413, 400],
      'one field many times': [413, 400],
      'a deep name': [400, 400],
      'a name of brackets': [400, 400],
      'a name of dots': [400, 400],
      'dots in a bracket': [400, 400],
      'dots in every bracket': ['items[0]', 'items[0]'],
      'dots in the names of file inputs': [400, 'items[0]'],
      // The pipe's own answer.
      'a long key': 400,
      'many empty lists': 400,
    });
    expect({ logged, tracksPromises }).toEqual({ logged: [], tracksPromises: false });
  },
);
