import { renameSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { folder } from '../../../test/support/folder.js';
import { AssetFolder } from './asset-folder.js';
import { BodyCache } from './body-cache.js';

function filesOf(contents) {
  const assets = new AssetFolder(folder(contents), true, () => {});
  return Object.keys(contents).map((name) => assets.find(name));
}

test('requests that arrive together share one compressed body', async () => {
  const [[file], cache] = [filesOf({ a: 'text' }), new BodyCache()];
  const [first, second] = await Promise.all([cache.get(file, 'br'), cache.get(file, 'br')]);
  expect(first).toBeInstanceOf(Buffer);
  expect(second).toBe(first);
});

test('a file that was away for a moment is read again', async () => {
  const [[file], cache] = [filesOf({ a: 'text' }), new BodyCache()];
  renameSync(file.path, `${file.path}.away`);
  expect(await cache.get(file, 'identity')).toBeUndefined();
  renameSync(`${file.path}.away`, file.path);
  expect(String(await cache.get(file, 'identity'))).toBe('text');
});

test('the oldest body goes when the cache is full', async () => {
  const [a, b] = filesOf({ a: 'a', b: 'b' }).map((file) => ({ ...file, size: 20 * 2 ** 20 }));
  const cache = new BodyCache();
  const first = await cache.get(a, 'identity');
  await cache.get(b, 'identity');
  expect(await cache.get(a, 'identity')).not.toBe(first);
});
