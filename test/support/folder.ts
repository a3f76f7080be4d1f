import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from '@jest/globals';

const made = [];
afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content as string | Buffer);
  }
  return root;
}

/** A temporary folder with these files in it. */
export function folder(files = {}) {
  made.push(realpathSync(mkdtempSync(join(tmpdir(), 'views-'))));
  return writeFiles(made.at(-1), files);
}
