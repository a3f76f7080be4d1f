import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import * as nest from '@nestjs/common';
import { InternalResourceView, ViewController } from 'nest-view-resolution';
import { load, visit, withSite, type Untyped } from './site.js';

const including = (path: string) => new InternalResourceView(path, { alwaysInclude: true });

@ViewController()
class Pages {
  @nest.Get('page') page() {
    return 'page';
  }
  @nest.Get('forward') forward() {
    return 'forward:/page';
  }
  @nest.Get('include') include() {
    return including('/page');
  }
  @nest.Get('nested') nested() {
    return including('/include');
  }
}

async function install(platform: string, app: Untyped) {
  if (platform === 'fastify') return app.register(await load('@fastify/helmet'), { enableCSPNonces: true });
  const helmet = await load('helmet');
  const source = (kind: string) => (_: Untyped, response: Untyped) => `'nonce-${response.locals.cspNonce[kind]}'`;
  app.use((_: Untyped, response: Untyped, next: () => void) => {
    response.locals.cspNonce = {
      script: randomBytes(16).toString('base64'),
      style: randomBytes(16).toString('base64'),
    };
    next();
  });
  app.use(
    helmet({ contentSecurityPolicy: { directives: { scriptSrc: [source('script')], styleSrc: [source('style')] } } }),
  );
}

/** The nonces that a page prints are new for each request and are those of its header, however it was reached. */
export async function checkHelmet(platform: string) {
  const setup = {
    controllers: [Pages],
    templates: { page: '{{ cspNonce.script }} {{ cspNonce.style }} é' },
    options:
      platform === 'fastify' ? { sharedModel: ({ response }: Untyped) => ({ cspNonce: response.cspNonce }) } : {},
  };
  const problems = await withSite(platform, setup, async (app) => {
    await install(platform, app);
    const ask = await visit(app);
    const texts = new Set<string>();
    for (const path of ['/page', '/forward', '/include', '/nested']) {
      const { headers, text } = await ask(path);
      const policy = headers.get('content-security-policy') ?? '';
      const nonceOf = (kind: string) => new RegExp(`${kind}-src [^;]*'nonce-([^']{20,})'`).exec(policy)?.[1];
      assert.equal(text, `${nonceOf('script')} ${nonceOf('style')} é`, path);
      texts.add(text);
    }
    assert.equal(texts.size, 4);
  });
  assert.deepEqual(problems, []);
}
