import { afterAll, beforeAll } from '@jest/globals';

/** Runs a file's tests in development mode, since production ignores `debug`. */
export function inDevelopment() {
  const before = process.env.NODE_ENV;
  beforeAll(() => void (process.env.NODE_ENV = 'development'));
  afterAll(() => void (process.env.NODE_ENV = before));
}
