// Follows the README and docs/tutorial.md as a reader does: in a project from `nest new`, with the packed library, and
// with the files in the pages' own code blocks. `--tarball <file>` uses a library that is packed already.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { codeBlocks, sections } from './markdown.js';
import { checkout, run, scratch, write } from './outside.js';

const { values: given } = parseArgs({ options: { tarball: { type: 'string' } } });
const readme = readFileSync(join(checkout, 'README.md'), 'utf8');
const tutorial = readFileSync(join(checkout, 'docs/tutorial.md'), 'utf8');

// Preloaded into the application, whose main.ts would listen on every interface. It reports a free loopback port.
const ON_LOOPBACK = `
import { Server } from 'node:http';
const { listen } = Server.prototype;
Server.prototype.listen = function (...args) {
  this.once('listening', () => process.send(this.address().port));
  return listen.call(this, 0, '127.0.0.1', args.at(-1));
};
process.on('disconnect', () => process.exit());
`;

/** What must hold after each section that has files, by its heading. */
const README_STEPS = {
  async 'Serve a page'(visit) {
    await visit('/hello', 200, /<h1>Hello, world<\/h1>/);
  },
  async 'Take a form'(visit) {
    await visit('/hello', 422, /Enter your name/, { name: '' });
    await visit('/hello', 200, /<h1>Hello, Ada<\/h1>/, { name: 'Ada' });
  },
};

const TUTORIAL_STEPS = {
  async 'Show a list'(visit) {
    await visit('/books', 200, /<li>Emma<\/li>[^]*reload\.js/);
  },
  async 'Add a layout and a stylesheet'(visit) {
    await visit('/books', 200, /href="\/style\.css"[^]*<li>Emma \(1815\)<\/li>/);
    await visit('/style.css', 200, /\.notice/);
  },
  async 'Add a form'(visit) {
    await visit('/books', 200, /href="\/books\/new"/);
    await visit('/books/new', 422, /Enter a title[^]*value="soon"[^]*Enter a year/, { title: '', year: 'soon' });
    await visit('/books/new', 422, /on the shelf already/, { title: 'Emma', year: '' });
    await visit('/books/new', 200, /Added Persuasion\.[^]*Persuasion \(1817\)/, { title: 'Persuasion', year: '1817' });
    assert.doesNotMatch(await visit('/books', 200, /Persuasion/), /Added/);
  },
  async 'Add a 404 page'(visit) {
    await visit('/nowhere', 404, /<nav>[^]*There is nothing at \/nowhere\./);
  },
  async 'Test it'() {},
};

/** The words after `start` in the tutorial's command that begins so. */
function argumentsOf(start) {
  const line = tutorial.split('\n').find((each) => each.startsWith(`${start} `));
  assert.ok(line, `The tutorial has no command "${start}".`);
  return line.slice(start.length + 1).split(' ');
}

function pack() {
  run(checkout, ['npm', 'pack', '--pack-destination', scratch]);
  return join(scratch, readdirSync(scratch)[0]);
}

/** Makes the tutorial's project, and a copy of it for the README. */
function newProjects(tarball) {
  const [name, ...flags] = argumentsOf('npx @nestjs/cli new');
  const unattended = ['--no-interactive', '--skip-install', '--skip-git', '--skip-skills'];
  run(scratch, [join(checkout, 'node_modules/.bin/nest'), 'new', name, ...flags, ...unattended]);
  const [project, copy] = [join(scratch, name), join(scratch, 'readme')];
  cpSync(project, copy, { recursive: true });
  run(project, ['npm', 'install', '--no-audit', '--no-fund', tarball, ...argumentsOf('npm install')]);
  symlinkSync(join(project, 'node_modules'), join(copy, 'node_modules'), 'junction');
  return [project, copy];
}

/** Gives a function that gets a page or posts a form, with a browser's cookies and redirects, and checks the answer. */
function browserAt(origin) {
  const cookies = new Map();
  return async function visit(path, status, pattern, form) {
    const response = await fetch(origin + path, {
      method: form ? 'POST' : 'GET',
      body: form && new URLSearchParams(form),
      headers: { accept: 'text/html', origin, cookie: [...cookies.values()].join('; ') },
      redirect: 'manual',
      signal: AbortSignal.timeout(60_000),
    });
    for (const [cookie] of response.headers.getSetCookie().map((header) => header.split(';'))) {
      const [name, value] = cookie.split('=');
      if (value) cookies.set(name, cookie);
      else cookies.delete(name);
    }
    const text = await response.text();
    if (response.headers.has('location')) return visit(response.headers.get('location'), status, pattern);
    assert.equal(response.status, status, `${path} answered ${response.status}:\n${text}`);
    assert.match(text, pattern);
    return text;
  };
}

/** Runs the built application for as long as `check` takes. Rejects if it does not start, or if it logs a warning. */
async function serve(folder, env, check) {
  const preload = pathToFileURL(join(scratch, 'on-loopback.mjs')).href;
  const server = spawn(process.execPath, ['--import', preload, 'dist/main.js'], {
    cwd: folder,
    env: { ...process.env, NO_COLOR: '1', ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    timeout: 300_000,
  });
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (log += text));
  const closed = once(server, 'close');
  try {
    const port = await Promise.race([once(server, 'message').then(([first]) => first), closed.then(() => undefined)]);
    assert.ok(port, `The application did not start:\n${log}`);
    const visit = browserAt(`http://127.0.0.1:${port}`);
    await visit('/', 200, /^Hello World!$/);
    await check(visit);
  } finally {
    server.kill();
    await closed;
  }
  assert.doesNotMatch(log, /\b(WARN|ERROR)\b/);
}

/** Writes each section's files and checks the site as it then stands. At the end, runs the project's tests. */
async function follow(page, folder, steps) {
  const withFiles = sections(page)
    .map(({ heading, text }) => ({ heading, blocks: codeBlocks(text).filter(({ file }) => file) }))
    .filter(({ blocks }) => blocks.length > 0);
  assert.deepEqual(
    withFiles.map(({ heading }) => heading),
    Object.keys(steps),
  );
  for (const { heading, blocks } of withFiles) {
    write(folder, Object.fromEntries(blocks.map(({ file, code }) => [file, code])));
    if (blocks.some(({ file }) => file.startsWith('src/'))) run(folder, ['npm', 'run', 'build']);
    await serve(folder, { NODE_ENV: 'development' }, steps[heading]);
    console.log(`${heading}: ok`);
  }
  // Vitest does not check the types of the tests.
  run(folder, ['npx', 'tsc', '--noEmit']);
  run(folder, ['npm', 'test']);
  run(folder, ['npm', 'run', 'test:e2e']);
  console.log("The project's tests: ok");
}

/** Deploys only what the tutorial lists. */
async function checkProduction(project) {
  const deployed = join(scratch, 'deployed');
  for (const name of ['dist', 'views', 'public', 'package.json'])
    cpSync(join(project, name), join(deployed, name), { recursive: true });
  symlinkSync(join(project, 'node_modules'), join(deployed, 'node_modules'), 'junction');
  const env = { NODE_ENV: 'production', FLASH_SECRET: crypto.randomUUID() };

  await serve(deployed, env, async (visit) => {
    assert.doesNotMatch(await visit('/books', 200, /Emma/), /<script/);
    for (const heading of ['Add a layout and a stylesheet', 'Add a form', 'Add a 404 page'])
      await TUTORIAL_STEPS[heading](visit);
  });

  const start = () => serve(deployed, env, () => {});
  write(deployed, { 'views/layout.njk': '{% if %}' });
  await assert.rejects(start, /did not start[^]*layout\.njk, line 1/);
  rmSync(join(deployed, 'views'), { recursive: true });
  await assert.rejects(start, /did not start[^]*deployed.views/);
  console.log('Build for production: ok');
}

const unnamed = codeBlocks(tutorial).filter(({ language, file }) => language !== 'sh' && !file);
assert.deepEqual(unnamed, [], 'Each code block of the tutorial must name its file.');

const [project, copy] = newProjects(given.tarball ? resolve(given.tarball) : pack());
write(scratch, { 'on-loopback.mjs': ON_LOOPBACK });
await follow(readme, copy, README_STEPS);
await follow(tutorial, project, TUTORIAL_STEPS);
await checkProduction(project);
