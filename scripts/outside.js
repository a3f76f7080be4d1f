// Helpers for the checks that use the library from outside the checkout, as its users do.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const checkout = dirname(import.meta.dirname);

export const scratch = mkdtempSync(join(tmpdir(), 'nest-view-resolution-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Gives the command's output. If it fails, shows the output and ends this process. */
export function run(cwd, [command, ...args], env = {}) {
  try {
    return execFileSync(command, args, {
      cwd,
      env: { ...process.env, ...env },
      encoding: 'utf8',
      stdio: 'pipe',
      timeout: 900_000,
    });
  } catch (error) {
    console.error(`${command} ${args.join(' ')} failed:\n${error.stdout ?? ''}${error.stderr ?? error}`);
    process.exit(1);
  }
}

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

export const STRICT = {
  target: 'ES2023',
  module: 'NodeNext',
  types: ['node'],
  strict: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  isolatedModules: true,
  skipLibCheck: true,
};
