import { afterAll, beforeAll } from '@jest/globals';
import { launchChromium } from './chromium.js';

/** Runs Chromium for the tests of a file. The function that it returns gives the browser. */
export function useChromium() {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());
  return () => browser;
}
