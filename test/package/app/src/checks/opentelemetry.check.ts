import assert from 'node:assert/strict';
import { exporter } from './opentelemetry.preload.js';
import { visitSite } from './traced-site.js';

export async function check(platform: string) {
  if (process.env.NEST_MAJOR !== '11') return;
  await visitSite(platform, {});
  const spans = exporter!.getFinishedSpans().filter(({ attributes }) => attributes['nestjs.type'] === 'handler');
  assert.deepEqual([...new Set(spans.map(({ name }) => name))].sort(), ['alias', 'json', 'model', 'page', 'save']);
}
