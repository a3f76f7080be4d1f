// Helpers for the scripts that run the built check command.
import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { checkout, scratch } from './outside.js';

export const COMMAND = join(checkout, 'dist/esm/check/src/main.js');

/** Gives a folder the checkout's packages and a copy of the built library, without installing anything. */
export function linkLibrary(folder) {
  const modules = join(folder, 'node_modules');
  mkdirSync(modules, { recursive: true });
  for (const name of readdirSync(join(checkout, 'node_modules'))) {
    symlinkSync(join(checkout, 'node_modules', name), join(modules, name));
  }
  for (const name of ['package.json', 'dist/esm', 'dist/cjs']) {
    cpSync(join(checkout, name), join(modules, 'nest-view-resolution', name), { recursive: true });
  }
}

/** Starts `check --watch --json` in a folder. */
export function watchCheck(cwd, args = []) {
  const child = spawn(process.execPath, [COMMAND, 'check', '--watch', '--json', ...args], { cwd });
  process.on('exit', () => child.kill());
  child.stderr.on('data', (text) => {
    console.error(String(text));
    process.exit(1);
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  return {
    /** The next report. */
    next,
    /** Replaces a file in one step, so that exactly one report answers, and gives that report. */
    edit(file, text) {
      writeFileSync(join(scratch, 'edited'), text);
      renameSync(join(scratch, 'edited'), join(cwd, file));
      return next();
    },
    stop: () => child.kill(),
  };
}
