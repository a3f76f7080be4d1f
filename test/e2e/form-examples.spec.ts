// Compiles and runs the examples of docs/form-examples.md, as they stand on the page.
import { readFileSync } from 'node:fs';
import * as util from 'node:util';
import { expect, test } from '@jest/globals';
import * as common from '@nestjs/common';
import * as validator from 'class-validator';
import * as library from 'nest-view-resolution';
import { onBothPlatforms } from '../support/app.js';
import { compileExample } from '../support/compile-example.js';
import { BROWSER, urlencoded } from '../support/form.js';
import { useSessions } from '../support/plugins.js';

const page = readFileSync('docs/form-examples.md', 'utf8');
const templates = page.matchAll(/^```njk\n(\{# views\/(\S+) #\}\n.*?)^```/gms);
const files = Object.fromEntries([...templates].map(([, text, name]) => [name, text]));

const MODULES = { 'class-validator': validator, 'node:util': util };
const IMPLIED = { ...common, ...library, verify: async (_email, password) => password === 'right' };

/** What a visitor sees of a page: each input as `name=value`, a ticked box as `name=on`, and the text between. */
const seen = ({ status, text }) =>
  `${status} ${text}`
    .replace(/<label>\w+ <input name="(\w+)".*? value="(.*?)">/g, '$1=$2')
    .replace(/<input type="checkbox" name="(\w+)" (checked)?> \w+/g, (_, name, on) => `${name}=${on ? 'on' : ''}`)
    .replace(/<button>.*?<\/button>|<.*?>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();

onBothPlatforms('the examples of forms', (start) => {
  async function open(heading) {
    const [, code] = /^```ts\n(.*?)^```/ms.exec(page.split(`\n## ${heading}\n`)[1]);
    const classes = Object.values<() => void>(compileExample(code, MODULES, IMPLIED));
    const site = await start({
      files,
      options: { handlers: 'explicit', helpers: true },
      controllers: classes.filter(({ name }) => name.endsWith('Controller')),
      providers: classes.filter(({ name }) => !name.endsWith('Controller')),
      before: (app) => useSessions(app.useGlobalPipes(new common.ValidationPipe({ whitelist: true, transform: true }))),
    });
    const visitor = site.visitor();
    const submit = (path, fields) => visitor.request('POST', path, urlencoded(fields).headers, urlencoded(fields).body);
    return { get: (path) => visitor.get(path, BROWSER), submit, jar: visitor.jar };
  }

  test('load and save an entity', async () => {
    const { get, submit } = await open('Load and save an entity');
    expect(seen(await get('/books/1'))).toBe('200 title=Emma published=1815-12-23 signed=on');
    expect(seen(await submit('/books/1', 'title=&published=1816-01-01'))).toBe(
      '422 title= title should not be empty published=1816-01-01 signed=',
    );
    expect((await submit('/books/1', 'title=Persuasion&published=')).location).toBe('/books/1');
    expect(seen(await get('/books/1'))).toBe('200 title=Persuasion published= signed=');
    expect((await submit('/books/2', 'title=')).status).toBe(404);
  });

  test('two forms on a page', async () => {
    const { get, submit } = await open('Two forms on a page');
    expect(seen(await submit('/account/password', 'password=short'))).toMatch(
      /^422 name=Ada news=on password= password must be longer/,
    );
    expect(seen(await submit('/account/profile', 'name='))).toBe('422 name= name should not be empty news= password=');
    await submit('/account/profile', 'name=Grace');
    expect(seen(await get('/account'))).toBe('200 name=Grace news= password=');
  });

  test('a search form', async () => {
    const { get } = await open('A search form');
    expect(seen(await get('/owners'))).toBe('200 name= Davis Franklin');
    expect(seen(await get('/owners?name='))).toBe('200 name= Davis Franklin');
    expect(seen(await get('/owners?name=Da'))).toBe('200 name=Da Davis');
    expect(seen(await get('/owners?name=D'))).toMatch(/^422 name=D name must be longer/);
    expect(seen(await get('/owners?name=Zed'))).toBe('422 name=Zed Nobody has that name');
  });

  test('log in and return', async () => {
    const { get, submit, jar } = await open('Log in and return');
    expect((await get('/orders?page=2')).location).toBe('/login');
    const before = [...jar.values()];
    expect(seen(await submit('/login', 'email=ada&password=wrong'))).toBe(
      '422 Wrong email or password email=ada password=',
    );
    expect((await submit('/login', 'email=ada&password=right')).location).toBe('/orders?page=2');
    expect([...jar.values()]).not.toEqual(before);
    expect((await get('/orders')).json()).toEqual({ ordersOf: 'ada' });
  });

  test('check against the database', async () => {
    const { submit } = await open('Check against the database');
    expect(seen(await submit('/join', 'name=&email=ada@example.com'))).toBe(
      '422 name= name should not be empty email=ada@example.com Already a member',
    );
    expect((await submit('/join', 'name=Grace&email=grace@example.com')).status).toBe(302);
    expect((await submit('/join', 'name=Grace&email=grace@example.com')).status).toBe(422);
  });
});
