import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { STOCK, writeFiles, writeProject } from '../../../../test/support/checked-project.js';
import { runCommand } from './run-command.js';

// Without the types of Nunjucks and of JavaScript itself, each program compiles at once.
const TSCONFIG = JSON.stringify({ compilerOptions: { noLib: true, types: [], module: 'Preserve' }, include: ['src'] });
const sourceWith = (property: string) => `${STOCK}interface Owner { ${property}: string }
class OwnersController {
  show(owner: Owner) { res.render('show', { owner }); }
}`;
const projectWith = (files = {}) =>
  writeProject({
    'tsconfig.json': TSCONFIG,
    'src/nunjucks.d.ts': "declare module 'nunjucks';",
    'src/main.ts': sourceWith('phones'),
    'views/show.njk': '<p>\n\t{{ owner.phone }}',
    ...files,
  });

async function run(folder: string, args: string[] = [], hasColors = false) {
  const printed = { out: '', error: '' };
  const status = await runCommand(['check', '--project', folder, ...args], {
    isInteractive: hasColors,
    hasColors,
    print: (text) => (printed.out += text.replaceAll(`${relative('.', folder)}/`, '')),
    printError: (text) => (printed.error += text),
  });
  return { status, ...printed };
}

describe('the output', () => {
  it('shows the line, the near name and the render site', async () => {
    expect(await run(projectWith())).toEqual({
      status: 1,
      error: '',
      out: `views/show.njk:2:11 - error: Property 'phone' does not exist on type 'Owner'. Did you mean 'phones'?
  rendered by OwnersController.show, src/main.ts:6

2  {{ owner.phone }}
            ~~~~~

Found 1 error. Checked 1 template and 2 reads; could not check 0 templates and 0 reads.`,
    });
  });

  it('has colours on a terminal, where a warning alone is no failure', async () => {
    const { status, out } = await run(projectWith({ 'views/show.njk': '<a b={{ owner }}>\x1b[2J' }), [], true);
    expect(status).toBe(0);
    expect(out).toContain('\x1b[93mwarning\x1b[0m');
    expect(out).not.toContain('\x1b[2J');
  });

  it('is JSON on request', async () => {
    const { status, out } = await run(projectWith({ 'views/old.njk': '' }), ['--json']);
    expect(status).toBe(1);
    expect(JSON.parse(out)).toEqual({
      problems: [
        { file: 'views/show.njk', line: 2, column: 11, severity: 'error', message: expect.stringContaining("'phone'") },
      ],
      unchecked: [{ file: 'views/old.njk', reason: 'Nothing is seen to render it.' }],
    });
  });
});

describe('status 2', () => {
  it.each([
    ['a broken tsconfig.json', { 'tsconfig.json': '{ "include": ' }, [], 'Cannot use'],
    [
      'no source',
      { 'tsconfig.json': '{ "files": [], "references": [{ "path": "app" }] }' },
      [],
      'selects no source file',
    ],
    ['no render site', { 'src/main.ts': STOCK }, [], 'Found no code that renders a template'],
    ['no template', { 'src/main.ts': STOCK.replace("'views'", "'src'") }, [], 'Found no Nunjucks template'],
    [
      'TypeScript 7',
      { 'node_modules/typescript/package.json': '{ "version": "7.0.2" }' },
      [],
      '7.0.2 has another compiler API',
    ],
    ['a missing project', {}, ['--project', 'gone.json'], 'There is no gone.json'],
    ['a missing folder', {}, ['--views', 'gone'], '--views names gone, which is not a folder'],
    ['an unknown option', {}, ['--fix'], "Unknown option '--fix'"],
    ['an unknown command', {}, ['more'], 'Unknown command'],
  ])('for %s', async (_, files, args, message) => {
    const { status, out, error } = await run(projectWith(files), args);
    expect({ status, out }).toEqual({ status: 2, out: '' });
    expect(error).toContain(message);
    expect(error).not.toMatch(/\n\s+at /);
  });

  it('for a TypeScript error, beside what could be checked', async () => {
    const { status, out } = await run(projectWith({ 'src/other.ts': "import { gone } from './gone';" }));
    expect(status).toBe(2);
    expect(out).toContain("src/other.ts:1:22 - error: TS2307: Cannot find module './gone'");
    expect(out).toContain("Property 'phone' does not exist");
    expect(out).toContain('this check is incomplete');
  });
});

it('checks again after each change, and outlives a check that cannot run', async () => {
  const folder = projectWith();
  const stop = new AbortController();
  let last = '';
  const print = (text: string) => (last = text);
  const terminal = { isInteractive: false, hasColors: false, print, printError: print };
  const ended = runCommand(['check', '-p', folder, '--watch', '--json'], terminal, stop.signal);
  const until = async (text: string) => {
    for (let turn = 0; turn < 1000 && !last.includes(text); turn++) await new Promise((done) => setTimeout(done, 20));
    expect(last).toContain(text);
  };
  try {
    await until("'phone'");
    writeFiles(folder, { 'views/show.njk': '{{ owner.mobile }}{% include "part.njk" %}' });
    await until('template not found');
    writeFiles(folder, { 'views/part.njk': '{{ inPart }}' });
    await until("'inPart'");
    rmSync(join(folder, 'views'), { recursive: true });
    await until('Found no Nunjucks template');
    writeFiles(folder, { 'views/show.njk': '{{ owner.mobile }}' });
    await until("'mobile'");
    writeFiles(folder, { 'src/main.ts': sourceWith('mobile') });
    await until('"problems":[]');
  } finally {
    stop.abort();
  }
  expect(await ended).toBe(0);
});
