// Follows the README and docs/tutorial.md as a reader does: in a project from `nest new`, with the packed library, and
// with the pages' own commands and code blocks. `--tarball <file>` uses a library that is packed already.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { codeBlocks, sections } from './markdown.js';
import { copyProject, install, newProject, serve, tarballOf, visitorAt } from './nest-project.js';
import { checkout, run, write } from './outside.js';

const { values: given } = parseArgs({ options: { tarball: { type: 'string' } } });
const readme = readFileSync(join(checkout, 'README.md'), 'utf8');
const tutorial = readFileSync(join(checkout, 'docs/tutorial.md'), 'utf8');

const LIBRARY_URL = 'git+<the URL of this repository>';
const EXCERPT = /^(?:\/\/|\{#) From (\S+).*\n/;
/** Commands that this script carries out in its own way: it makes the project first, and serves it on loopback. */
const REPLACED = /^(npx @nestjs\/cli new |cd |npm install |export FLASH_SECRET=|NODE_ENV=\w+ npm run start:)/;

/** What must hold after each section that has files, by its heading. */
const README_STEPS = {
  async 'Write a page with a form'(visit) {
    await visit('/books/new', 200, /Book added/, { name: 'Emma' });
    await visit('/hello', 200, /<h1>Welcome to Marginalia<\/h1>/);
    await visit('/hello', 422, /Enter your name/, { name: '' });
    await visit('/hello', 200, /Hello, Ada/, { name: 'Ada' });
  },
};

const TUTORIAL_STEPS = {
  async 'Generate the pages'(visit) {
    await visit('/books', 200, /No books yet/);
    await visit('/books/new', 200, /Book added\.[^]*<dd>1815<\/dd>[^]*<dd>No<\/dd>/, { title: 'Emma', year: '1815' });
    assert.doesNotMatch(await visit('/books', 200, /Emma/), /Book added/);
    await visit('/nowhere', 404, /<nav[^]*There is nothing at <code>\/nowhere/);
  },
  async 'Add a page'(visit) {
    await visit('/books/new', 200, /href="\/books\/unread">To read/, { title: 'Sanditon', finished: 'on' });
    await visit('/books/new', 200, /Book added/, { title: 'Persuasion', year: '1817' });
    assert.doesNotMatch(await visit('/books/unread', 200, /<li>Persuasion/), /Sanditon/);
  },
  async 'Refuse a form'(visit) {
    await visit('/books/new', 422, /Enter a title[^]*value="1811"/, { title: ' ', year: '1811' });
    await visit('/books/new', 200, /Book added/, { title: 'Lady Susan' });
    await visit('/books/new', 422, /on the shelf already/, { title: 'Lady Susan' });
    await visit('/books/new', 403, /Forbidden/, { title: 'Spam' }, { 'sec-fetch-site': 'cross-site' });
  },
  async 'Catch a mistake'(visit) {
    await visit('/books/new', 200, /Book added/, { title: 'Mansfield Park', year: '1814' });
    await visit('/books/unread', 200, /<li>Mansfield Park 1814</);
  },
  async 'Test it'() {},
};

/** The words after `start` in the tutorial's command that begins so. */
function argumentsOf(start) {
  const line = tutorial.split('\n').find((each) => each.startsWith(`${start} `));
  assert.ok(line, `The tutorial has no command "${start}".`);
  return line.slice(start.length + 1).split(' ');
}

/** Applies a diff whose parts are separated by `@@`. The old lines of each part must be in the text exactly once. */
function patched(text, diff) {
  for (const part of diff.split('@@\n')) {
    const without = (mark) => part.replace(new RegExp(`^[${mark}].*\n`, 'gm'), '').replace(/^./gm, '');
    const pieces = `\n${text}`.split(`\n${without('+')}`);
    assert.equal(pieces.length, 2, `These lines must be in the file once:\n${without('+')}`);
    text = pieces.join(`\n${without('-')}`).slice(1);
  }
  return text;
}

/** Does what a block of the tutorial says. A `text` block after a command is the error that the command prints. */
function carryOut(folder, { language, code, file }, next) {
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  const unindented = (text) => text.replace(/^ +/gm, '');
  const [heading, quoted] = EXCERPT.exec(code) ?? [];
  if (quoted) {
    assert.ok(unindented(read(quoted)).includes(unindented(code.slice(heading.length))), `Not in the file:\n${code}`);
  } else if (file) {
    write(folder, { [file]: language === 'diff' ? patched(read(file), code.replace(/.*\n/, '')) : code });
  } else if (language === 'sh') {
    const commands = code.split('\n').filter((line) => line && !REPLACED.test(line));
    for (const command of commands) runCommand(folder, command, next?.language === 'text' ? next.code : undefined);
  } else {
    assert.equal(language, 'text', `This block must name its file:\n${code}`);
  }
}

function runCommand(folder, command, expectedError) {
  const [program, ...args] = command.split(' ');
  if (!expectedError) return run(folder, [program, ...args]);
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: folder, encoding: 'utf8', timeout: 300_000 });
  assert.equal(status, 1, stdout + stderr);
  assert.ok((stdout + stderr).includes(expectedError.trim()), `${command} printed:\n${stdout}${stderr}`);
}

/** Carries out each section's blocks, and checks the site after each section that has files. Then runs the tests. */
async function follow(page, folder, steps) {
  const all = sections(page).map(({ heading, text }) => ({ heading, blocks: codeBlocks(text) }));
  assert.deepEqual(
    all.filter(({ blocks }) => blocks.some(({ file }) => file)).map(({ heading }) => heading),
    Object.keys(steps),
  );
  for (const { heading, blocks } of all.filter((section) => section.blocks.length > 0)) {
    blocks.forEach((block, index) => carryOut(folder, block, blocks[index + 1]));
    if (blocks.some(({ file }) => file?.startsWith('src/'))) run(folder, ['npm', 'run', 'build']);
    if (steps[heading]) await serve(folder, { NODE_ENV: 'development' }, (origin) => steps[heading](visitorAt(origin)));
    console.log(`${heading}: ok`);
  }
  // Vitest does not check the types of the tests.
  run(folder, ['npx', 'tsc', '--noEmit']);
  run(folder, ['npm', 'test']);
  run(folder, ['npm', 'run', 'test:e2e']);
  console.log("The project's tests: ok");
}

/** Makes the mistake that the README describes in its text. */
function checkReadmeMistake(folder) {
  const template = readFileSync(join(folder, 'views/hello.njk'), 'utf8');
  run(folder, ['npm', 'run', 'check:views']);
  write(folder, { 'views/hello.njk': template.replace('shop.name', 'shop.title') });
  runCommand(folder, 'npm run check:views', codeBlocks(readme).find(({ language }) => language === 'text').code);
}

/** Deploys only what the tutorial lists. */
async function checkProduction(project) {
  const deployed = copyProject(project, 'deployed', ['dist', 'views', 'public', 'package.json']);
  const env = { NODE_ENV: 'production', FLASH_SECRET: crypto.randomUUID() };

  await serve(deployed, env, async (origin) => {
    const visit = visitorAt(origin);
    const page = await visit('/books', 200, /rel="stylesheet"/);
    assert.doesNotMatch(page, /<script/);
    const stylesheet = await fetch(origin + /href="([^"]+site\.css)"/.exec(page)[1]);
    assert.match(stylesheet.headers.get('cache-control'), /max-age=31536000/);
    for (const step of Object.values(TUTORIAL_STEPS)) await step(visit);
  });

  const start = () => serve(deployed, env, () => {});
  write(deployed, { 'views/layout.njk': '{% if %}' });
  await assert.rejects(start, /did not start[^]*layout\.njk, line 1/);
  rmSync(join(deployed, 'views'), { recursive: true });
  await assert.rejects(start, /did not start[^]*deployed.views/);
  console.log('Deployed: ok');
}

const tarball = tarballOf(given.tarball);
const [name, ...flags] = argumentsOf('npx @nestjs/cli new');
const project = newProject(name, flags);
install(project, [tarball, ...argumentsOf(`npm install ${LIBRARY_URL}`)]);

const copy = copyProject(project, 'readme');
await follow(readme, copy, README_STEPS);
checkReadmeMistake(copy);
await follow(tutorial, project, TUTORIAL_STEPS);
await checkProduction(project);
