import { expect, test } from '@jest/globals';
import ejs from 'ejs';
import fc from 'fast-check';
import { expressEngine, ModelAndView, NunjucksViewResolver, TemplateViewResolver } from 'nest-view-resolution';
import { startApp } from '../support/app.js';
import { useChromium } from '../support/browser.js';

const chromium = useChromium();

const BREAKERS = [
  ...['</script>', '</SCRIPT ', '<!--', '<script>', '-->', ']]>', '<img src=x onerror=ran=1>', "' onfocus='ran=1"],
  ...['"', "'", '\\', '`', '${ran=1}', '&quot;', '&#39;', '&amp', '\u2028', '\u2029', '\r\n', '\0', '\ud800', '😀'],
];
const text = fc.string({ unit: fc.oneof(fc.constantFrom(...BREAKERS), fc.string({ unit: 'binary', maxLength: 2 })) });
// JavaScript reads this key in a literal as the object's prototype, however it is spelled.
const PROTO = JSON.parse('{ "__proto__": { "a": 1 } }');
const values = [
  PROTO,
  ...BREAKERS,
  { __keywords: true },
  ...fc
    .sample(fc.jsonValue({ stringUnit: text }), { seed: 13, numRuns: 300 })
    .filter((value) => !JSON.stringify(value).includes('"__proto__":')),
];

const places = (json) =>
  `<script>seen.push(${json})</script><script type="application/json">${json}</script><p data-value='${json}'></p>`;
const HEAD = '<!doctype html><script>var seen = [], ran = 0</script>';
const files = {
  'helper.njk': `${HEAD}{% for value in values %}${places('{{ json(value) }}')}{% endfor %}`,
  'filter.njk': `${HEAD}{% for value in values %}${places('{{ value | json }}')}{% endfor %}`,
  'ejs.ejs': `${HEAD}<% for (const value of values) { %>${places('<%- json(value) %>')}<% } %>`,
};

test.each(['helper', 'filter', 'ejs'])('json gives Chromium each value back and ends nothing (%s)', async (view) => {
  const { port } = await startApp('express', {
    files,
    routes: { '/': () => new ModelAndView(view, { values }) },
    options: (root) => ({
      helpers: true,
      resolvers: [
        new NunjucksViewResolver({ root }),
        new TemplateViewResolver({ root, suffix: '.ejs', engine: expressEngine(ejs.renderFile) }),
      ],
    }),
  });
  const page = await chromium().newPage();
  await page.goto(`http://127.0.0.1:${port}/`);
  const read = await page.evaluate(`(() => {
    const all = (selector, read) => [...document.querySelectorAll(selector)].map((it) => JSON.parse(read(it)));
    const texts = (values) => values.map((value) => JSON.stringify(value));
    return {
      script: texts(seen),
      data: texts(all('script[type]', (it) => it.textContent)),
      attribute: texts(all('p', (it) => it.dataset.value)),
      elements: document.querySelectorAll('head *, body *').length,
      attributes: [...new Set([...document.querySelectorAll('p')].flatMap((it) => it.getAttributeNames()))],
      ran,
    };
  })()`);
  const texts = values.map((value) => JSON.stringify(value));
  expect(read).toEqual({
    script: ['{}', ...texts.slice(1)],
    data: texts,
    attribute: texts,
    elements: 1 + 3 * values.length,
    attributes: ['data-value'],
    ran: 0,
  });
});
