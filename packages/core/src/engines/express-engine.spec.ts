import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import ejs from 'ejs';
import { folder } from '../../../../test/support/folder.js';
import { expressEngine } from './express-engine.js';
import { bindEngine } from './template-engine.js';
import { runJob } from './template-job.js';

const files = { 'page.ejs': '<%- include("parts/a") %>', 'parts/a.ejs': '<%= x %>', 'photo.jpg': '' };

test('a debugged job is told of the page and of the files that it might include', async () => {
  const root = folder(files);
  const seen = [];
  const debug = { onFile: (file) => seen.push(file), warn() {} };
  const engine = bindEngine(expressEngine(ejs.renderFile), { root, reload: true });
  await runJob(engine, { file: join(root, 'page.ejs'), model: { x: 1 }, debug });
  expect(seen).toEqual([join(root, 'page.ejs'), join(root, 'parts/a.ejs')]);
});

test("an engine that is called directly renders from the file's own folder", async () => {
  expect(await expressEngine(ejs.renderFile).render(join(folder(files), 'page.ejs'), { x: '<' })).toBe('&lt;');
});
