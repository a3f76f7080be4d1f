import { execFileSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { folder } from '../support/folder.js';

test.each(['express', 'fastify'])(
  'on %s every limit refuses under a small heap, and redirects leave it flat',
  (platform) => {
    const root = folder({ 'page.njk': 'fine', 'self.njk': 'x{% include "self.njk" %}' });
    const args = ['--max-old-space-size=64', '--expose-gc', 'test/small-heap/scenario.js', platform, root];
    const { statuses, codes, grownBytes, stillCached } = JSON.parse(
      execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 }),
    );
    expect(codes).toEqual([
      'INVALID_VIEW_NAME',
      'INVALID_REDIRECT',
      'INVALID_REDIRECT',
      'INVALID_REDIRECT',
      'FLASH_TOO_LARGE',
      'DISPATCH_LOOP',
      'TEMPLATE_TOO_LARGE',
      'TEMPLATE_ERROR',
    ]);
    expect(statuses).toEqual([...codes.map(() => 500), 200]);
    expect(grownBytes).toBeLessThan(2 ** 20);
    expect(stillCached).toBe(true);
  },
);

test('loading the library gives String.prototype its fast form back, which Nunjucks alone takes away', () => {
  const isFastAfter = (name) =>
    execFileSync(
      process.execPath,
      ['--allow-natives-syntax', '-p', `require('${name}'), %HasFastProperties(String.prototype) + ''`],
      { encoding: 'utf8' },
    ).trim();
  expect(isFastAfter('nest-view-resolution')).toBe('true');
  if (process.version.startsWith('v20.')) expect(isFastAfter('nunjucks')).toBe('false');
});
