// What nest-internals.ts reads of modules, scopes, guards, serializers, the cache and the default exception filter.
import assert from 'node:assert/strict';
import { CACHE_MANAGER, CacheInterceptor, CacheModule, type Cache } from '@nestjs/cache-manager';
import * as nest from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import * as views from 'nest-view-resolution';
import { map } from 'rxjs';
import { printing, start } from './start.js';

class User {
  name = 'ann';
  @Exclude() hash = 'SECRET';
  _private = 'SECRET';
}

@nest.Injectable({ scope: nest.Scope.REQUEST })
class ThroughJson implements nest.NestInterceptor {
  intercept(_: nest.ExecutionContext, next: nest.CallHandler) {
    return next.handle().pipe(map((result) => JSON.parse(JSON.stringify(result))));
  }
}

@nest.Injectable()
class AdminResolver {
  constructor(@nest.Inject('AREA') private readonly area: string) {}
  resolveViewName(name: string) {
    return printing.resolveViewName(`${this.area}/${name}`);
  }
}

@views.ViewController('admin')
class Admin {
  @nest.Get() @nest.SerializeOptions({ excludePrefixes: ['_'] }) page() {
    return new views.ModelAndView('page', { user: new User() });
  }
  @nest.Get('own') @nest.UseInterceptors(CacheInterceptor) own() {
    return new views.ModelAndView('own', { x: 1 }, { headers: { 'Set-Cookie': 'a=1' } });
  }
  @nest.Get('busy') busy() {
    throw { statusCode: 429, message: 'Slow down' };
  }
}

@nest.Module({
  imports: [CacheModule.register(), views.ViewResolutionModule.forFeature({ resolvers: [AdminResolver] })],
  controllers: [Admin],
  providers: [{ provide: 'AREA', useValue: 'admin' }],
})
class AdminModule {}

export async function check(platform: string) {
  const { app, answer } = await start(platform, {
    imports: [
      views.ViewResolutionModule.forRoot({ handlers: 'explicit', resolvers: [printing], errorViews: true }),
      AdminModule,
    ],
    providers: [nest.ClassSerializerInterceptor, ThroughJson].map((useClass) => ({
      provide: APP_INTERCEPTOR,
      useClass,
    })),
  });
  const html = { headers: { accept: 'text/html' } };
  assert.equal(await answer('/admin'), '200 admin/page: {"name":"ann"}');
  assert.match(await answer('/admin/busy', html), /^429 admin\/error\/429: .*Slow down/);
  assert.equal(await answer('/admin/busy'), '429 {"statusCode":429,"message":"Slow down"}');
  assert.equal(await answer('/admin/own'), '200 admin/own: 1');
  assert.equal((await app.get<Cache>(CACHE_MANAGER).get('/admin/own')) ?? null, null);
  assert.match(await answer('/unknown', html), /^404 error\/404/);
  assert.match(await answer('/admin/%zz', html), platform === 'fastify' ? /^400 error\/400/ : /^40[04] error/);
  await app.close();
}
