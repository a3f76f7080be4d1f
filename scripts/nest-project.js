// Helpers for the checks that work in a project from `nest new`, with the packed library.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkout, run, scratch, write } from './outside.js';

// Preloaded into the application, whose main.ts would listen on every interface. It reports a free loopback port.
const ON_LOOPBACK = `
import { Server } from 'node:http';
const { listen } = Server.prototype;
Server.prototype.listen = function (...args) {
  this.once('listening', () => process.send(this.address().port));
  return listen.call(this, 0, '127.0.0.1', args.findLast((each) => typeof each === 'function'));
};
process.on('disconnect', () => process.exit());
`;

/** The path of the packed library: `given`, or else a new tarball of this checkout. */
export function tarballOf(given) {
  if (given) return resolve(given);
  run(checkout, ['npm', 'pack', '--pack-destination', scratch]);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

/** Runs `nest new` with the CLI of this checkout. It asks nothing and installs nothing. */
export function newProject(name, flags) {
  const unattended = ['--no-interactive', '--skip-install', '--skip-git', '--skip-skills'];
  run(scratch, [join(checkout, 'node_modules/.bin/nest'), 'new', name, ...flags, ...unattended]);
  return join(scratch, name);
}

export function install(folder, packages) {
  run(folder, ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages]);
}

/** Copies a project, or only the given files and folders of it. The copy shares the installed packages. */
export function copyProject(project, name, only = readdirSync(project).filter((each) => each !== 'node_modules')) {
  const copy = join(scratch, name);
  for (const each of only) cpSync(join(project, each), join(copy, each), { recursive: true });
  symlinkSync(join(project, 'node_modules'), join(copy, 'node_modules'), 'junction');
  return copy;
}

/**
 * Runs the built application for as long as `check` takes, which gets its origin. Rejects if it does not start, if it
 * no longer answers "Hello World!", or if it logs a warning.
 */
export async function serve(folder, env, check, main = 'dist/main.js') {
  write(scratch, { 'on-loopback.mjs': ON_LOOPBACK });
  const preload = pathToFileURL(join(scratch, 'on-loopback.mjs')).href;
  const server = spawn(process.execPath, ['--import', preload, main], {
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
    const origin = `http://127.0.0.1:${port}`;
    await visitorAt(origin)('/', 200, /^Hello World!$/);
    await check(origin);
  } finally {
    server.kill();
    await closed;
  }
  assert.doesNotMatch(log, /\b(WARN|ERROR)\b/);
}

/** Gives a function that gets a page or posts a form, with a browser's cookies and redirects, and checks the answer. */
export function visitorAt(origin) {
  const cookies = new Map();
  return async function visit(path, status, pattern, form, headers = {}) {
    const response = await fetch(origin + path, {
      method: form ? 'POST' : 'GET',
      body: form && new URLSearchParams(form),
      headers: { accept: 'text/html', origin, cookie: [...cookies.values()].join('; '), ...headers },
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
