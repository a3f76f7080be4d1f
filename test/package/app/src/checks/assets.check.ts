// Assets load their own part of the package, and come before middleware on every Nest major.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ViewRenderer, ViewResolutionModule } from 'nest-view-resolution';
import { start } from './start.js';

export async function check(platform: string) {
  const root = mkdtempSync(join(tmpdir(), 'assets-'));
  writeFileSync(join(root, 'shop.css'), 'a {}');
  const imports = [ViewResolutionModule.forRoot({ handlers: 'explicit', assets: { root } })];
  const { app, answer, problems } = await start(platform, { imports }, {}, async (unstarted) => {
    unstarted.setGlobalPrefix('shop');
    unstarted.use((_: unknown, response: { end(text: string): void }) => response.end('log in'));
  });
  try {
    const url = app.get(ViewRenderer).assetUrl('shop.css');
    assert.match(url, /^\/shop\/assets\/\w+\/shop\.css$/);
    assert.equal(await answer(url), '200 a {}');
    assert.equal(await answer(url, { headers: { range: 'bytes=2-' } }), '206 {}');
    assert.equal(await answer('/shop/assets/no.css'), '404 Not Found');
    assert.equal(await answer('/shop/other'), '200 log in');
    assert.deepEqual(problems, []);
  } finally {
    await app.close();
    rmSync(root, { recursive: true });
  }
}
