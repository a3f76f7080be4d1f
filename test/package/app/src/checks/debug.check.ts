// The live reload endpoint joins the platform before the application's middleware, which each major sets up its own way.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Get } from '@nestjs/common';
import { NunjucksViewResolver, ViewController, ViewResolutionModule } from 'nest-view-resolution';
import { checkViews } from 'nest-view-resolution/testing';
import { start } from './start.js';

@ViewController()
class PageController {
  @Get() page() {
    return 'page';
  }
}

export async function check(platform: string): Promise<void> {
  const environment = process.env.NODE_ENV ?? '';
  process.env.NODE_ENV = 'development';
  const root = mkdtempSync(join(tmpdir(), 'views-'));
  const file = join(root, 'page.njk');
  writeFileSync(file, '<!doctype html>{{ 1 | uper }}');
  const resolvers = [new NunjucksViewResolver({ root })];
  const imports = [ViewResolutionModule.forRoot({ handlers: 'explicit', debug: true, resolvers })];
  const { app, answer } = await start(platform, { imports, controllers: [PageController] });
  try {
    assert.equal((await checkViews(app)).length, 1);
    const page = await answer('/', { headers: { accept: 'text/html' } });
    assert.match(page, /^500 .*<h1>filter not found/s);
    const [, url, id] = /<script src="([^"]+)" data-page="(\w+)"/.exec(page) ?? [];
    assert.equal(await answer(`${url}?page=${id}`), '200 fresh');
    writeFileSync(file, '<!doctype html>mended');
    assert.equal(await answer(`${url}?page=${id}`), '200 stale');
    assert.match(await answer('/'), /^200 <!doctype html>mended<script/);
  } finally {
    process.env.NODE_ENV = environment;
    await app.close();
    rmSync(root, { recursive: true });
  }
}
