import { expect, test } from '@jest/globals';
import { Controller, Get, Module, Post, Req, RequestMethod, Version, VERSION_NEUTRAL } from '@nestjs/common';
import { VersioningType } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import fc from 'fast-check';
import { ModelAndView } from 'nest-view-resolution';
import { addHandler, onBothPlatforms } from '../support/app.js';

const SEED = Number(process.env.SEED ?? 13);
const APPLICATIONS = Number(process.env.APPLICATIONS ?? 8);

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const version = maybe('1', '2.1', ['3', '4'], VERSION_NEUTRAL, [VERSION_NEUTRAL, '5']);
const special = fc.constantFrom(...'/\\?#%&+=;:@.{}*"\'< \n\tü€😀', '%2F', '%2e', '..');
const text = fc.string({ unit: fc.oneof(special, fc.constantFrom(...'abZ09-_~')), minLength: 1, maxLength: 6 });
const value = fc.oneof({ weight: 4, arbitrary: text.filter((it) => !/^\.\.?$/.test(it)) }, fc.integer(), fc.boolean());
const handler = fc.record({
  method: fc.constantFrom('GET', 'POST'),
  version,
  tail: fc.constantFrom('', '/', '/:a', '/:a/edit', '/:a/:b', '/x-:a', '/:a/files/*'),
  excluded: fc.constantFrom(undefined, undefined, 'ALL', 'GET', 'POST'),
  variables: fc.record({
    a: value,
    b: value,
    c: value,
    m: value,
    path: fc.array(value, { minLength: 1, maxLength: 3 }),
  }),
  query: fc.record({ q: text, list: fc.array(text, { minLength: 2, maxLength: 3 }) }),
});
const controller = fc.record({
  modulePath: maybe('admin', '/a/b/', 'm/:m'),
  path: fc.constantFrom('', '/', 'shop', '/shop/', 'c/:c', ['one', 'two']),
  version,
  handlers: fc.array(handler, { minLength: 4, maxLength: 4 }),
});
const application = fc.record({
  prefix: maybe('api', '/api/', 'a/b', ':tenant', 't/:tenant'),
  tenant: value,
  versioning: maybe({}, { defaultVersion: '1' }, { prefix: 'version-', defaultVersion: ['1', '2'] }, { prefix: false }),
  controllers: fc.array(controller, { minLength: 5, maxLength: 5 }),
});

/** The modules and exclusions of a sampled application, and what to ask of each handler. */
function build({ controllers }) {
  const [imports, exclude, links] = [[], [], []];
  controllers.forEach(({ modulePath, path, version, handlers }, index) => {
    const type = { [`C${index}`]: class {} }[`C${index}`];
    handlers.forEach((handler, at) => {
      const name = `C${index}.h${at}`;
      // A segment of its own keeps each route from hiding another.
      const own = `r${index}${at}${handler.tail}`;
      const decorators = [(handler.method === 'GET' ? Get : Post)(own)];
      if (handler.version) decorators.push(Version(handler.version));
      const answer = ({ params, query }) => ({ name, params: { ...params }, query: { ...query } });
      addHandler(type, `h${at}`, answer, decorators, [Req()]);
      const pattern = [modulePath, [path].flat()[0], own].join('/').replace(/\/+/g, '/').replace(/\/$/, '');
      if (handler.excluded) exclude.push({ path: pattern, method: RequestMethod[handler.excluded] });
      links.push({ ...handler, name, pattern });
    });
    Controller({ path, version })(type);
    const module = class {};
    Module({ controllers: [type] })(module);
    imports.push(module, ...(modulePath ? [RouterModule.register([{ path: modulePath, module }])] : []));
  });
  return { imports, exclude, links };
}

onBothPlatforms('Random routes', (start) => {
  const samples = fc.sample(application, { seed: SEED, numRuns: APPLICATIONS });
  test.each(samples.map((sample, index) => [index, sample]))(
    'in application %i, each link reaches its handler with its values',
    async (_, sample) => {
      const { imports, exclude, links } = build(sample);
      const { prefix, tenant, versioning } = sample;
      @Controller({ version: VERSION_NEUTRAL })
      class Links {
        @Get('links/of/all/routes') list() {
          return new ModelAndView('links', { links });
        }
      }
      const { get, port, errors } = await start({
        imports,
        controllers: [Links],
        files: {
          'links.njk': '{% for it in links %}{{ route(it.name, it.variables, it.query) | safe }}\n{% endfor %}',
        },
        options: { helpers: true },
        before(app) {
          if (prefix) app.setGlobalPrefix(prefix, { exclude });
          if (versioning) app.enableVersioning({ type: VersioningType.URI, ...versioning });
        },
      });
      const base = `/${prefix ?? ''}/`.replace(/\/+/g, '/').replace(':tenant', () => encodeURIComponent(tenant));
      const urls = (await get(`${base}links/of/all/routes`)).text.split('\n');
      expect(errors).toEqual([]);

      for (const [index, { name, method, pattern, variables, query, excluded }] of links.entries()) {
        // fetch reads a URL as a browser does.
        const answer = await (await fetch(new URL(urls[index], `http://127.0.0.1:${port}`), { method })).json();
        const wanted = Object.fromEntries([...pattern.matchAll(/:(\w)/g)].map(([, key]) => [key, `${variables[key]}`]));
        if (prefix?.includes(':') && excluded !== 'ALL' && excluded !== method) wanted.tenant = `${tenant}`;
        const { path, '*': rest = path?.join('/'), ...params } = answer.params ?? {};
        expect({ url: urls[index], ...answer, params, rest }).toEqual({
          url: urls[index],
          name,
          params: wanted,
          query,
          rest: pattern.endsWith('*') ? variables.path.join('/') : undefined,
        });
      }
    },
  );
});
