import { expect, test } from '@jest/globals';
import ejs from 'ejs';
import hbs from 'hbs';
import { expressEngine, ModelAndView, NunjucksViewResolver, TemplateViewResolver } from 'nest-view-resolution';
import pug from 'pug';
import { onBothPlatforms } from '../support/app.js';

const translate = (key, values, { locale }) => `<${key} ${locale} ${JSON.stringify(values)}>`;
const routes = { '/:name': ({ params }) => new ModelAndView(params.name, { data: ['</script>'] }) };
const resolversOf = (root, options = {}) => [
  new NunjucksViewResolver({ root, ...options }),
  ...Object.entries({ ejs: ejs.renderFile, pug: pug.renderFile, hbs: hbs.create().__express }).map(
    ([name, render]) =>
      new TemplateViewResolver({ root, suffix: `.${name}`, engine: expressEngine(render), ...options }),
  ),
];
const GERMAN = { 'accept-language': 'de' };

onBothPlatforms('Helpers', (start) => {
  test('every engine has them, in its own way of calling', async () => {
    const { get } = await start({
      files: {
        'e.ejs': `<%= url('/b/{id}', { id: 'a/b' }, { q: 1 }) %> <%= t('hi', { n: 2 }) %> <%= locale %> <%- json(data) %>`,
        'p.pug': `| #{url('/b/{id}', { id: 'a/b' }, { q: 1 })} #{t('hi', { n: 2 })} #{locale} !{json(data)}`,
        'h.hbs': `{{{url "/b/{id}" id="a/b" q=1}}} {{t "hi" n=2}} {{locale}} {{{json data}}}`,
      },
      routes,
      options: (root) => ({ helpers: true, translate, contextPath: '/shop', resolvers: resolversOf(root) }),
    });
    for (const name of ['e', 'p', 'h']) {
      const { text } = await get(`/${name}`, GERMAN);
      expect(text.replaceAll('&#34;', '&quot;')).toBe(
        '/shop/b/a%2Fb?q=1 &lt;hi de {&quot;n&quot;:2}&gt; de ["\\u003c/script\\u003e"]',
      );
    }
  });

  test('the request context has them without the option, for Handlebars too', async () => {
    const { get } = await start({
      files: {
        'n.njk': `{% set u = rc.url %}{{ u('/b/{id}', id=7) }} {{ rc.t('hi') }} {{ rc.locale }} [{{ url }}{{ locale }}]`,
        'h.hbs': `{{rc.url "/b/{id}" id=7}} {{rc.t "hi"}} {{rc.locale}} [{{url}}{{locale}}]`,
      },
      routes,
      options: (root) => ({ translate, resolvers: resolversOf(root, { requestContextAttribute: 'rc' }) }),
    });
    for (const name of ['n', 'h']) expect((await get(`/${name}`, GERMAN)).text).toBe('/b/7 &lt;hi de {}&gt; de []');
  });
});
