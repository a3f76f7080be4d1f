// Forwards, includes and flashes beside passport, helmet, Lambda adapters and HTTP/2.
// test/e2e/other-packages.spec.ts runs the same checks on the source.
import { checkDispatch } from './hosting/dispatch.js';
import { checkHelmet } from './hosting/helmet.js';
import { checkHttp2 } from './hosting/http2.js';
import { checkLambda } from './hosting/lambda.js';
import { checkPassport } from './hosting/passport.js';

export async function check(platform: string) {
  for (const each of [checkDispatch, checkPassport, checkHelmet, checkLambda]) await each(platform);
  if (platform === 'fastify') await checkHttp2(platform);
}
