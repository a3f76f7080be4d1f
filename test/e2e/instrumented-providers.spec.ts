import { expect, test } from '@jest/globals';
import { Body, ClassSerializerInterceptor, Get, Post, ValidationPipe } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import { IsNotEmpty } from 'class-validator';
import {
  FormView,
  ModelAndViewException,
  redirectTo,
  RenderView,
  ViewController,
  ViewRenderer,
} from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { urlencoded } from '../support/form.js';

class User {
  @IsNotEmpty({ message: 'No name' }) name = 'ann';
  @Exclude() password = 'SECRET';
}

function wrap(method, target = undefined) {
  const wrapper = function (...args) {
    return method.apply(target ?? this, args);
  };
  Object.defineProperty(wrapper, 'name', { value: method.name });
  for (const key of Reflect.getMetadataKeys(method))
    Reflect.defineMetadata(key, Reflect.getMetadata(key, method), wrapper);
  return wrapper;
}

function proxying(keepsThis) {
  const get = (target, key, proxy) => {
    const value = Reflect.get(target, key, keepsThis ? proxy : target);
    return typeof value === 'function' && key !== 'constructor' ? wrap(value, keepsThis ? undefined : target) : value;
  };
  return (instance) => new Proxy(instance, { get });
}

const TOOLS = {
  'a proxy that calls each method on the instance': proxying(false),
  'a proxy that calls each method on itself': proxying(true),
  'methods replaced on the instance'(instance) {
    const methods = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(instance));
    for (const [key, { value }] of Object.entries(methods)) {
      if (typeof value === 'function' && key !== 'constructor') instance[key] = wrap(value);
    }
    return instance;
  },
};

onBothPlatforms("Nest's instrument option, on every provider", (start) => {
  test.each(Object.keys(TOOLS))('with %s, pages, forms, redirects and errors work', async (tool) => {
    @ViewController()
    class Pages {
      constructor(private views: ViewRenderer) {}
      @Get() @RenderView('page') page() {
        return { user: new User() };
      }
      @Post() @FormView() save(@Body(ValidationPipe) _user: User) {
        return redirectTo(Pages, 'page', {}, { flash: { notice: 'Saved' } });
      }
      @Get('thrown') thrown() {
        throw new ModelAndViewException('forward:/');
      }
      @Get('mail') async mail() {
        return [await this.views.renderToString('page', { notice: 'Mail' })];
      }
    }
    // Nest's own DiscoveryService would not survive a Map's methods being called on a proxy.
    const isOfClass = (instance) =>
      typeof instance === 'object' &&
      !['Object', 'Array', 'ModulesContainer', undefined].includes(instance?.constructor?.name);
    const site = await start({
      files: {
        'page.njk': "{{ user.name }}{{ user.password }}|{{ notice }}{{ form.error('name') }}",
        'error.njk': 'error',
      },
      controllers: [Pages],
      providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }],
      options: { handlers: 'explicit', helpers: true, errorViews: true, flash: { secret: 'secret' } },
      nest: {
        instrument: { instanceDecorator: (instance) => (isOfClass(instance) ? TOOLS[tool](instance) : instance) },
      },
    });
    const browser = site.visitor();
    const submit = ({ headers, body }) => browser.request('POST', '/', headers, body);
    expect((await submit(urlencoded({ name: '' }))).text).toBe('ann|No name');
    expect((await submit(urlencoded({ name: 'bob' }))).location).toBe('/');
    const texts = [];
    for (const path of ['/', '/thrown', '/mail', '/absent'])
      texts.push((await browser.get(path, { accept: 'text/html' })).text);
    expect([...texts, ...site.errors, ...site.warnings]).toEqual(['ann|Saved', 'ann|', '["|Mail"]', 'error']);
  });
});
