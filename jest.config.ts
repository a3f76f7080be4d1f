import type { Config } from 'jest';

/** Left to `npm run test:slow`, so that `npm test` stays quick. */
const SLOW = [
  // They compile TypeScript, or run the built package.
  ...['packages/check/**/*', 'packages/schematics/**/*', 'build', 'page-guides'],
  // They generate their inputs, or compare with another implementation.
  ...['differential', 'design-systems', 'same-output', 'form-properties', 'without-module', 'random-routes'],
  'small-heap/*',
].map((name) => `**/${name}.spec.ts`);
const ALL = '<rootDir>/{packages,apps,test}/**/*.spec.ts';

export default {
  testTimeout: 30_000,
  testMatch: process.env.SUITE === 'slow' ? SLOW : [ALL, ...SLOW.map((pattern) => `!${pattern}`)],
  // Jest never frees the ES modules of a finished file, so it needs workers that it can replace.
  maxWorkers: '100%',
  workerIdleMemoryLimit: '1GB',
  testEnvironment: 'node',
  extensionsToTreatAsEsm: ['.ts'],
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: 'test/tsconfig.json', diagnostics: false }] },
  moduleNameMapper: {
    '^#(assets|core|nunjucks)$': '<rootDir>/packages/$1/src/index.ts',
    '^nest-view-resolution$': '<rootDir>/packages/nest/src/index.ts',
    '^nest-view-resolution/testing$': '<rootDir>/packages/testing/src/index.ts',
    // @fastify/middie requires an ESM-only major, which Jest cannot load that way. Nest's copy has the same API.
    '^path-to-regexp$': '<rootDir>/node_modules/path-to-regexp/dist/index.js',
    // On Node 24, require() would get the ES module, and Jest takes that for a cycle while it links the same file.
    '^lru-cache$': '<rootDir>/node_modules/lru-cache/dist/commonjs/node/index.min.js',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
} satisfies Config;
