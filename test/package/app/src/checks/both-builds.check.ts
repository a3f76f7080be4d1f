// An application and a package in it that load different builds of the library: one ESM, the other CommonJS.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as nest from '@nestjs/common';
import { printing, start } from './start.js';

type Library = typeof import('nest-view-resolution');

export async function check(platform: string) {
  const esm = (await import('nest-view-resolution')) as unknown as Library;
  const module = esm.ViewResolutionModule.forRoot({ handlers: 'explicit', resolvers: [printing] });
  const cjs: Library = createRequire(process.argv[1])('nest-view-resolution');
  assert.notEqual(cjs.ViewRenderer, esm.ViewRenderer);

  @cjs.ViewController()
  class Packaged {
    constructor(@nest.Inject(cjs.ViewRenderer) private readonly views: InstanceType<Library['ViewRenderer']>) {}
    @nest.Get('thrown') thrown() {
      throw new cjs.ModelAndViewException(new cjs.ModelAndView('thrown', { x: 1 }));
    }
    @nest.Get('injected') async injected(@nest.Req() request: object, @cjs.ViewModel() model: Record<string, unknown>) {
      model.same = cjs.ViewRenderer.of(request) === this.views;
      return new cjs.ModelAndView('page', { mail: await this.views.renderToString('mail') });
    }
    @nest.Get('moved') moved() {
      return new cjs.RedirectView('/there');
    }
  }
  const { app, answer, problems } = await start(platform, { imports: [module], controllers: [Packaged] });
  assert.equal(await answer('/thrown'), '200 thrown: 1');
  assert.equal(await answer('/injected'), '200 page: true,"mail: "');
  assert.equal(await answer('/moved'), '302 /there');
  assert.deepEqual(problems, []);
  await app.close();
}
