import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { folder, writeFiles } from '../../../test/support/folder.js';
import { AssetFolder } from './asset-folder.js';

const open = (path, isReadOnce = true) => new AssetFolder(path, isReadOnce, () => {});
const versionOf = (files) => open(folder(files)).version;

test('the last byte of a file of several chunks counts', () => {
  const start = 'x'.repeat(200_000);
  expect(versionOf({ a: `${start}1` })).not.toBe(versionOf({ a: `${start}2` }));
});

test('a hash does not depend on the file that was read before', () => {
  const hashOfB = (a) => open(folder({ a, b: 'short', c: a })).find('b').hash;
  expect(hashOfB('one long text')).toBe(hashOfB('another long text'));
});

test('the version is the same in every release, so an upgrade keeps what browsers have cached', () => {
  expect(versionOf({ 'shop.css': 'a {}', 'img/é.svg': '<svg/>' })).toBe('a5516b968378');
});

test('links between two folders are followed once, not in a circle', () => {
  const root = folder({ 'a/1': '', 'b/2': '' });
  symlinkSync('../b', join(root, 'a/b'));
  symlinkSync('../a', join(root, 'b/a'));
  expect(open(root).names.sort()).toEqual(['a/1', 'a/b/2', 'b/2', 'b/a/1']);
});

test('only a folder that is not fixed sees a new file', () => {
  const root = folder();
  const [fixed, live] = [open(root), open(root, false)];
  writeFiles(root, { 'new.css': '' });
  expect([fixed.find('new.css'), live.find('new.css')?.name]).toEqual([undefined, 'new.css']);
});
