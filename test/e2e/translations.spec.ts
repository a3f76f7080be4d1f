// The recipes of docs/translations.md and docs/mail.md.
import { createRequire } from 'node:module';
import { expect, jest, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import { IntlMessageFormat } from 'intl-messageformat';
import { ModelAndView, NunjucksViewResolver, ViewRenderer, ViewResolutionModule } from 'nest-view-resolution';
import { onBothPlatforms, pause, startApp } from '../support/app.js';
import { folder } from '../support/folder.js';

// nestjs-i18n requires Nest, which is ESM. Node can do that, but Jest must be handed the modules that it has imported.
for (const name of ['@nestjs/common', '@nestjs/core']) {
  const real = await import(name);
  jest.doMock(name, () => real);
}
const { AcceptLanguageResolver, I18nContext, I18nModule, I18nService, QueryResolver } = createRequire(import.meta.url)(
  'nestjs-i18n',
);

const page = `<html lang="{{ locale }}">{{ t('shop.greeting', { name: name }) }} {{ t('shop.books', count=count) }}`;
const routes = {
  '/:count': async ({ params }) => {
    await pause(Number(params.count));
    return new ModelAndView('page', { name: '<Ann>', count: Number(params.count) });
  },
};

onBothPlatforms('Translations', (start) => {
  test('nestjs-i18n chooses the locale and has the messages', async () => {
    const root = folder({
      'page.njk': page,
      'error.njk': "{{ t('shop.books', count=1) }}",
      'i18n/en/shop.json': '{ "greeting": "Hello, {name}!", "books": { "one": "One book", "other": "{count} books" } }',
      'i18n/de/shop.json':
        '{ "greeting": "Hallo, {name}!", "books": { "one": "Ein Buch", "other": "{count} Bücher" } }',
    });
    const module = [
      I18nModule.forRoot({
        fallbackLanguage: 'en',
        loaderOptions: { path: `${root}/i18n` },
        resolvers: [new QueryResolver(['lang']), AcceptLanguageResolver],
      }),
      ViewResolutionModule.forRootAsync({
        handlers: 'all',
        inject: [I18nService],
        useFactory: (i18n) => ({
          resolvers: [new NunjucksViewResolver({ root })],
          errorViews: true,
          helpers: true,
          localeResolver: () => I18nContext.current()?.lang,
          translate: (key, args, { locale }) => i18n.t(key, { lang: locale, args }),
          sharedModel(exchange) {
            exchange.setHeader('Vary', 'Accept-Language');
            return {};
          },
        }),
      }),
    ];
    const { get, post, app } = await start({ root, routes, module });
    const german = { 'accept-language': 'de', accept: 'text/html' };
    const answers = await Promise.all([
      get('/20', german),
      get('/1?lang=en', german),
      post('/1', {}, german),
      get('/a/b', german),
    ]);
    expect(answers.map(({ text }) => text)).toEqual([
      '<html lang="de">Hallo, &lt;Ann&gt;! 20 Bücher',
      '<html lang="en">Hello, &lt;Ann&gt;! One book',
      '<html lang="de">Hallo, &lt;Ann&gt;! Ein Buch',
      'Ein Buch',
    ]);
    expect(answers[0].headers.vary).toBe('Accept-Language');
    const mail = await app.get(ViewRenderer).renderToString('page', { name: 'Ann', count: 2 }, { locale: 'de-CH' });
    expect(mail).toBe('<html lang="de-CH">Hallo, Ann! 2 Bücher');
  });

  test('a plain function formats ICU messages', async () => {
    const messages = {
      en: { 'shop.greeting': 'Hello, {name}!', 'shop.books': '{count, plural, one {One book} other {# books}}' },
      de: { 'shop.greeting': 'Hallo, {name}!', 'shop.books': '{count, plural, one {Ein Buch} other {# Bücher}}' },
    };
    const formats = new Map(
      Object.entries(messages).flatMap(([language, texts]) =>
        Object.entries(texts).map(([key, text]) => [`${language} ${key}`, new IntlMessageFormat(text, language)]),
      ),
    );
    function translate(key, values, { locale }) {
      const format = formats.get(`${locale.split('-')[0]} ${key}`) ?? formats.get(`en ${key}`);
      return format ? String(format.format(values)) : key;
    }
    const { get } = await start({ files: { 'page.njk': page }, routes, options: { helpers: true, translate } });
    const german = await get('/2', { 'accept-language': 'de-CH' });
    expect([german.text, german.headers.vary]).toEqual([
      '<html lang="de-CH">Hallo, &lt;Ann&gt;! 2 Bücher',
      'Accept-Language',
    ]);
    expect((await get('/1', { 'accept-language': 'fr' })).text).toBe('<html lang="fr">Hello, &lt;Ann&gt;! One book');
  });
});

test('a mail has an escaped HTML part, and a plain-text part that is not escaped', async () => {
  @Controller('orders')
  class OrdersController {
    @Get(':id') detail() {}
  }
  const body = `{{ t('thanks', name=name) }} {{ site }}{{ route('OrdersController.detail', id=7, a=1, b=2) }}`;
  const { app } = await startApp('express', {
    files: { 'mail/order.njk': body, 'mail/order.txt.njk': body },
    controllers: [OrdersController],
    options: (root) => ({
      helpers: true,
      translate: (_, { name }, { locale }) => `${locale === 'de' ? 'Danke' : 'Thanks'}, ${name}!`,
      resolvers: [
        new NunjucksViewResolver({
          root,
          viewNames: ['*.txt'],
          contentType: 'text/plain',
          nunjucks: { autoescape: false },
          order: 0,
        }),
        new NunjucksViewResolver({ root, order: 1 }),
      ],
    }),
  });
  const model = { name: "O'Brien & <Sons>", site: 'https://shop.example' };
  const render = (name) => app.get(ViewRenderer).renderToString(name, model, { locale: 'de' });
  expect(await render('mail/order.txt')).toBe("Danke, O'Brien & <Sons>! https://shop.example/orders/7?a=1&b=2");
  expect(await render('mail/order')).toBe(
    'Danke, O&#39;Brien &amp; &lt;Sons&gt;! https://shop.example/orders/7?a=1&amp;b=2',
  );
});
