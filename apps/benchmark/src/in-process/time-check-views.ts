// Prints how long checkViews takes in a new process, in ms.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { NunjucksViewResolver, ViewResolutionModule } from 'nest-view-resolution';
import { checkViews } from 'nest-view-resolution/testing';
import { SEARCH_PATHS, VIEWS } from '../pages.js';
import { configuration } from '../processes/configuration.js';
import { createApp } from '../processes/serve.js';
import { FILTERS } from '../service-model.js';

const { templates } = configuration<{ templates: number }>();
const root = mkdtempSync(join(tmpdir(), 'bench-'));
const sources = ['list', 'form', 'dashboard', 'service'].map((page) =>
  readFileSync(join(VIEWS, `${page}.njk`), 'utf8'),
);
const resolvers = [new NunjucksViewResolver({ root, searchPaths: [VIEWS, ...SEARCH_PATHS], filters: FILTERS })];

@Module({ imports: [ViewResolutionModule.forRoot({ handlers: 'explicit', resolvers })] })
class CheckedModule {}

try {
  for (let i = 1; i < templates; i++) writeFileSync(join(root, `page${i}.njk`), `${sources[i % sources.length]}${i}`);
  writeFileSync(join(root, 'broken.njk'), '{{ 1 | absent }}');
  const app = await (await createApp(CheckedModule, 'express')).init();
  const start = performance.now();
  const problems = await checkViews(app);
  console.log(performance.now() - start);
  await app.close();
  if (problems.length !== 1) throw new Error(`Expected one problem, and found ${JSON.stringify(problems)}.`);
} finally {
  rmSync(root, { recursive: true });
}
