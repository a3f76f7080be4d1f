import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { expressEngine, ModelAndView, TemplateViewResolver } from 'nest-view-resolution';
import { startApp } from '../support/app.js';
import { ENGINES } from '../support/express-engines.js';
import { folder } from '../support/folder.js';

const handlebars = { include: (name) => `[{{> ${name}}}]`, part: '<i>café {{text}}</i>' };
const ejs = { include: (name) => `[<%- include("partials/${name}") %>]`, part: '<i>café <%= text %></i>' };
const SYNTAX = {
  'EJS 3': ejs,
  'EJS 7': ejs,
  Pug: { include: (name) => `| [\ninclude partials/${name}\n| ]`, part: 'i café #{text}' },
  hbs: handlebars,
  'express-handlebars': handlebars,
  LiquidJS: { include: (name) => `[{% include "partials/${name}" %}]`, part: '<i>café {{ text }}</i>' },
  Eta: { include: (name) => `[<%~ include("/partials/${name}") %>]`, part: '<i>café <%= it.text %></i>' },
};
const SAVED = {
  marked: ['utf-8', true],
  windows: ['windows-1252', false],
  little: ['utf-16le', true],
  big: ['utf-16be', true],
  bare: ['utf-16le', false],
};
const routes = {
  '/:view': ({ params, query }) => new ModelAndView(params.view, { text: query.text ?? 'x' }, { layout: query.layout }),
};

function open(name, files, options = {}) {
  const { extension, create } = ENGINES[name];
  return startApp('fastify', {
    files: { 'partials/none': '', 'layouts/main.handlebars': '{{{body}}}', ...files },
    routes,
    options: (root) => ({
      resolvers: [
        new TemplateViewResolver({ root, suffix: `.${extension}`, engine: expressEngine(create(root), options) }),
      ],
    }),
  });
}

const saved = (text, how) => iconv.encode(text, SAVED[how][0], { addBOM: SAVED[how][1] });

test.each(Object.keys(SYNTAX))(
  '%s: a partial with a byte-order mark is right, and one in another encoding is named',
  async (name) => {
    const { extension } = ENGINES[name];
    const { include, part } = SYNTAX[name];
    for (const how of Object.keys(SAVED)) {
      const partial = `partials/part.${extension}`;
      const site = await open(name, { [`page.${extension}`]: include('part'), [partial]: saved(part, how) });
      const { text } = await site.get('/page');
      if (how === 'marked') expect(text).toBe('[<i>café x</i>]');
      else
        expect({ how, errors: site.errors }).toMatchObject({
          errors: [{ code: 'TEMPLATE_ENCODING', file: join(site.root, partial) }],
        });
    }
  },
);

test.each(Object.keys(SAVED))("so is a layout saved as %s, the engine's own or the library's", async (how) => {
  const layout = saved('<b>café {{{body}}}</b>', how);
  const site = await open('hbs', { 'page.hbs': '\ufeff{{text}}', 'layout.hbs': layout });
  const texts = [(await site.get('/page')).text, (await site.get('/page?layout=layout')).text];
  const error = { code: 'TEMPLATE_ENCODING', file: join(site.root, 'layout.hbs') };
  if (how === 'marked') expect(texts).toEqual(['<b>café x</b>', '<b>café x</b>']);
  else expect(site.errors).toMatchObject([error, error]);
});

test("a visitor's text that only looks garbled stays, beside files that the page does not use", async () => {
  const unused = Object.keys(SAVED).map((how) => [`${how}.ejs`, saved('<i>café</i>', how)]);
  const site = await open('EJS 7', { 'page.ejs': '[<%= text %>]', ...Object.fromEntries(unused) });
  const text = 'a\ufffd b\0 c\ufeffd';
  expect((await site.get(`/page?text=${encodeURIComponent(text)}`)).text).toBe(`[${text}]`);
});

test('a garbled partial from outside the folder gets one warning', async () => {
  const outside = join(folder({ 'part.ejs': saved('café', 'windows') }), 'part.ejs');
  const site = await open('EJS 7', { 'page.ejs': `<%- include(${JSON.stringify(outside)}) %>` });
  await Promise.all([site.get('/page'), site.get('/page')]);
  expect(site.warnings).toEqual([expect.stringMatching(/page\.ejs has garbled text/)]);
});

test('an engine with an encoding option of its own is left to read its files', async () => {
  const files = {
    'page.handlebars': saved('é{{> part}}', 'windows'),
    'partials/part.handlebars': saved('ü', 'windows'),
  };
  const site = await open('express-handlebars', files, { encoding: 'latin1' });
  expect((await site.get('/page')).text).toBe('éü');
});
