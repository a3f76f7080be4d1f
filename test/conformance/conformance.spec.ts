import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import iconv from 'iconv-lite';
import {
  ChainableUrlBasedViewResolver,
  InternalResourceView,
  InternalResourceViewResolver,
  ModelAndView,
  NunjucksViewResolver,
  RedirectView,
  ResponseBody,
} from 'nest-view-resolution';
import { addHandler, onBothPlatforms } from '../support/app.js';

const cases = JSON.parse(readFileSync(new URL('cases.json', import.meta.url), 'utf8'));

function resolverOf({ type, ...options }, root) {
  if (type === 'template') return new NunjucksViewResolver({ root, ...options });
  return new { internalResource: InternalResourceViewResolver, chainable: ChainableUrlBasedViewResolver }[type](
    options,
  );
}

function resultOf({ viewName, redirectView, internalResourceView, model, redirectAttributes, flash }) {
  const { url, ...options } = redirectView ?? internalResourceView ?? {};
  const view = url === undefined ? viewName : new (redirectView ? RedirectView : InternalResourceView)(url, options);
  if (view !== undefined && !model && !redirectAttributes && !flash) return view;
  return new ModelAndView(view, { ...redirectAttributes, ...model }, { flash });
}

function echo(names, contextPath, request, { locals }) {
  const path = decodeURIComponent(request.url.split('?')[0]).slice(contextPath.length);
  const parameters = Object.keys(request.query)
    .sort()
    .flatMap((name) => [request.query[name]].flat().map((value) => `${name}=${value}`));
  const print = (value) =>
    value === undefined ? '(unset)' : typeof value === 'string' ? value : JSON.stringify(value);
  const attributes = names.map((name) => ` ${name}=${print(locals[name])}`);
  return `${request.method} ${path}${parameters.length > 0 ? '?' : ''}${parameters.join('&')}${attributes.join('')}`;
}

function controllerFor({ routes, contextPath = '' }) {
  @nest.Controller()
  class CaseController {}
  routes.forEach((route, index) => {
    const decorators = [{ GET: nest.Get, POST: nest.Post }[route.method](route.path)];
    const status = route.status ?? (route.echo && 200);
    if (status) decorators.push(nest.HttpCode(status));
    if (!route.echo) return addHandler(CaseController, `route${index}`, () => resultOf(route), decorators);
    decorators.push(ResponseBody(), nest.Header('Content-Type', 'text/plain;charset=UTF-8'));
    const handler = (request, response) => echo(route.echo, contextPath, request, response);
    addHandler(CaseController, `route${index}`, handler, decorators, [nest.Req(), nest.Res({ passthrough: true })]);
  });
  return CaseController;
}

const plain = (contentType) => contentType?.toLowerCase().replaceAll(' ', '') ?? null;

function answerOf({ status, location, type, bytes }) {
  if (status >= 400) return { status };
  if (status >= 300) return { status, location };
  return { status, contentType: plain(type), body: iconv.decode(bytes, /charset=(.+)/.exec(type)?.[1] ?? 'utf-8') };
}

test('the suite has every case', () => {
  expect(new Set(cases.map(({ id }) => id)).size).toBe(196);
});

onBothPlatforms('conformance', (start) => {
  test.each(cases)('$id: $about', async (scenario) => {
    const site = await start({
      files: scenario.files,
      controllers: [controllerFor(scenario)],
      options: (root) => ({ webRoot: root, resolvers: scenario.resolvers.map((each) => resolverOf(each, root)) }),
      before: (app) => scenario.contextPath && app.setGlobalPrefix(scenario.contextPath),
    });
    const browser = site.visitor();
    for (const { request, expect: expected } of scenario.steps) {
      const client = request.headers?.Cookie ? site.visitor() : browser;
      const answer = answerOf(await client.request(request.method, request.url, request.headers));
      expect(answer).toEqual(
        'contentType' in expected ? { ...expected, contentType: plain(expected.contentType) } : expected,
      );
    }
  });
});
