import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { findFile } from './find-file.js';
import { FolderNames } from './folder-names.js';

const root = mkdtempSync(join(tmpdir(), 'find-file-'));
afterAll(() => rmSync(root, { recursive: true }));
const DECOMPOSED = 'cafe\u0301.txt';
for (const name of ['Report.txt', '2024', DECOMPOSED]) writeFileSync(join(root, name), '');
const ignoresCase = existsSync(join(root, 'REPORT.TXT'));

class CountingNames extends FolderNames {
  listings = 0;
  override get(...[folder, changedAt, list]: Parameters<FolderNames['get']>) {
    return super.get(folder, changedAt, () => (this.listings++, list()));
  }
}

test('a plain name, found or not, needs no listing where the file system tells letter case apart', () => {
  const names = new CountingNames();
  const found = ['Report.txt', '2024', 'report.txt', 'none.txt'].map((name) => findFile(root, name, names));
  expect(found).toEqual([join(root, 'Report.txt'), join(root, '2024'), undefined, undefined]);
  expect(names.listings).toBe(ignoresCase ? 1 : 0);
});

test('other names share one listing until the folder changes', async () => {
  const names = new CountingNames();
  expect(basename(findFile(root, DECOMPOSED.normalize(), names) ?? '')).toBe(DECOMPOSED);
  expect([findFile(root, 'é1.txt', names), findFile(root, 'é2.txt', names)]).toEqual([undefined, undefined]);
  expect(names.listings).toBe(1);
  // A file system's clock ticks every few milliseconds.
  await new Promise((resolve) => setTimeout(resolve, 20));
  writeFileSync(join(root, 'e\u03011.txt'), '');
  expect(findFile(root, 'é1.txt', names)).toBeDefined();
});
