// The checks assert for themselves. They live with the packed applications, which run them on each Nest major.
import 'reflect-metadata';
import { createRequire } from 'node:module';
import { describe, jest, test } from '@jest/globals';
import { checkHelmet } from '../package/app/src/checks/hosting/helmet.js';
import { checkHttp2 } from '../package/app/src/checks/hosting/http2.js';
import { checkLambda } from '../package/app/src/checks/hosting/lambda.js';
import { checkPassport } from '../package/app/src/checks/hosting/passport.js';

// Fastify's inject() requires an ESM-only major of cookie, which Jest cannot load that way. Ours has the same API.
const inject = createRequire(import.meta.url).resolve('light-my-request');
jest.doMock(createRequire(inject).resolve('cookie'), () => jest.requireActual('cookie'));

describe.each(['express', 'fastify'])('with other packages on %s', (platform) => {
  test('passport logs in and out, over redirects and forwards', () => checkPassport(platform));
  test("a page prints the nonces of helmet's header, also in an include", () => checkHelmet(platform));
  test('a Lambda adapter gets pages, forwards and streams', () => checkLambda(platform));
});

test('HTTP/2 on fastify has the statuses and bodies of HTTP/1', () => checkHttp2('fastify'));
