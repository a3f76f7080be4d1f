import { expect, test } from '@jest/globals';
import { problemsOfManual } from '../scripts/manual-rules.js';
import { folder } from './support/folder.js';

const REPORT = `
export interface ViewOptions {
    readonly prefix?: string;
}
export class View {
    protected buildView(name: string): View;
    protected getPrefix(): string;
}`;

/** A manual that keeps every rule. It has 5 words. */
const GOOD = {
  'package.json': '{ "files": ["docs"] }',
  'api/index.api.md': REPORT,
  'README.md': '[Reference](docs/reference.md#options)',
  'docs/reference.md': '# Options\n`prefix` `buildView(name)`',
  'CHANGELOG.md': '',
  'CONTRIBUTING.md': '[Not shipped, and neither is this page](api/index.api.md)',
};

const problemsWith = (files) => problemsOfManual(folder({ ...GOOD, ...files }), ['README.md', 'docs/reference.md']);
const problemsOfText = (text) => problemsWith({ 'README.md': `${GOOD['README.md']}\n${text}` });

test('the manual may have 26,000 words, and no more', () => {
  expect(problemsOfText('| '.repeat(25_995))).toEqual([]);
  expect(problemsOfText('| '.repeat(25_996))).toEqual([expect.stringContaining('26001 words')]);
});

test.each([
  ['docs/gone.md', 'is missing'],
  ['docs/reference.md#gone', 'is no heading'],
  ['api/index.api.md', 'does not ship'],
])('a link to %s is reported', (target, reason) => {
  expect(problemsOfText(`[Link](${target})`)).toEqual([expect.stringContaining(reason)]);
});

test('the README must link to every page', () => {
  expect(problemsWith({ 'README.md': '' })).toEqual(['README.md does not link to docs/reference.md.']);
});

test.each([
  ['npm install nest-view-resolution', 1],
  ['npm i -D nest-view-resolution@latest', 1],
  ['Run `pnpm add nest-view-resolution`.', 1],
  ['npx nest-view-resolution check', 1],
  ['npx --no -- nest add nest-view-resolution', 1],
  ['npm ci && nest add nest-view-resolution', 1],
  ['npx --no -- nest add nest-view-resolution --skip-install', 0],
  ['npx --no -- nest-view-resolution check', 0],
  ['npm install ./nest-view-resolution-0.2.0.tgz', 0],
])('%s has %i commands that may fetch the library', (text, count) => {
  expect(problemsOfText(text)).toHaveLength(count);
});

test('the reference must name each option and hook', () => {
  expect(problemsWith({ 'docs/reference.md': '# Options\nA prefix, and `suffix`.' })).toEqual([
    'docs/reference.md does not name prefix.',
    'docs/reference.md does not name buildView.',
  ]);
});
