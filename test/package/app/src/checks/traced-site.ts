import assert from 'node:assert/strict';
import * as nest from '@nestjs/common';
import { Exclude } from 'class-transformer';
import * as views from 'nest-view-resolution';
import { printing, start } from './start.js';

class User {
  name = 'ann';
  @Exclude() hash = 'SECRET';
}

@views.ViewController()
class Site {
  @nest.Get('page') @nest.UseInterceptors(nest.ClassSerializerInterceptor) page(@views.ViewModel() model: views.Model) {
    model.user = new User();
    return 'page';
  }
  @nest.Post('save') save() {
    return new views.ModelAndView('redirect:/page', {}, { flash: { notice: 'Saved' } });
  }
  @nest.Get('alias') alias() {
    return 'forward:/page';
  }
  @nest.Get('crash') crash() {
    throw new Error('crash');
  }
}

@nest.Controller()
class Mixed {
  @nest.Get('model') @views.RenderView('other') async model() {
    return { x: Promise.resolve(1) };
  }
  @nest.Get('json') json() {
    return { x: 2 };
  }
}

/** Asks for a page, a redirect, a forward and JSON in each `handlers` mode. `more` may ask for more. */
export async function visitSite(
  platform: string,
  { imports = [], providers }: nest.ModuleMetadata,
  options?: object,
  more?: (answer: (path: string, init?: RequestInit) => Promise<string>) => Promise<void>,
) {
  for (const handlers of ['marked', 'explicit', 'all'] as const) {
    const resolvers = [printing, new views.NunjucksViewResolver()];
    const module = views.ViewResolutionModule.forRoot({ handlers, resolvers });
    const metadata = { imports: [...imports, module], providers, controllers: [Site, Mixed] };
    const { app, answer, problems } = await start(platform, metadata, options);
    assert.equal(await answer('/page'), '200 page: {"name":"ann"}');
    assert.equal(await answer('/save', { method: 'POST' }), '302 /page');
    assert.equal(await answer('/alias'), '200 page: {"name":"ann"}');
    assert.equal(await answer('/model'), '200 other: 1');
    assert.equal(await answer('/json'), '200 {"x":2}');
    assert.deepEqual(problems, []);
    await more?.(answer);
    await app.close();
  }
}
