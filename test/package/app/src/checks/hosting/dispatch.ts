import assert from 'node:assert/strict';
import * as nest from '@nestjs/common';
import { ModelAndView, ViewController } from 'nest-view-resolution';
import { load, visit, withSite, type Untyped } from './site.js';

@ViewController()
class Pages {
  @nest.Get('send/:view') send(@nest.Param('view') view: string, @nest.Req() request: Untyped) {
    Object.assign(request, { tenant: 'acme', isAdmin: true });
    if (request.session) request.session.name = 'ann';
    return view;
  }
  @nest.Get('login') login(@nest.Req() { tenant, isAdmin, session }: Untyped) {
    return [tenant, isAdmin, session?.name ?? null];
  }
  @nest.Get('reset') reset() {
    return new ModelAndView('page', {}, { status: 205 });
  }
}

/** What rests on the insides of Nest and its platforms: the order of hooks, routes' metadata, the prefix, and 205. */
export async function checkDispatch(platform: string) {
  const middleware = (request: Untyped, _: Untyped, next: () => void) => ((request.isAdmin = false), next());
  const problems = await withSite(platform, { controllers: [Pages], templates: { page: 'page' } }, async (app) => {
    app.setGlobalPrefix('api', { exclude: ['login'] });
    app.enableVersioning({ type: nest.VersioningType.URI, defaultVersion: '1' });
    if (platform === 'fastify') {
      app.getHttpAdapter().getInstance().decorateRequest('tenant', 'default').addHook('onRequest', middleware);
    } else {
      const session = await load('express-session');
      app.use(middleware).use('/api', session({ secret: 'secret', resave: false, saveUninitialized: false }));
    }
    const ask = await visit(app);
    const send = async (view: string) => (await ask(`/api/v1/send/${encodeURIComponent(view)}`)).line;
    assert.equal(await send('redirect:/v1/login'), '302 /v1/login');
    assert.equal(await send('forward:/v1/login'), `200 ["acme",false,${platform === 'express' ? '"ann"' : null}]`);
    assert.equal((await ask('/api/v1/reset')).headers.get('content-length'), '0');
  });
  assert.deepEqual(problems, []);
}
