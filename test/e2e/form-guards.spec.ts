// The handler gets no field that a guard could not see at the same path, and runs once.
import { expect, test } from '@jest/globals';
import fastifyMultipart from '@fastify/multipart';
import { All, Body, Controller, Delete, Get, Post, Req, UseGuards, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { Allow, IsBoolean, IsNotEmpty, ValidateNested } from 'class-validator';
import methodOverride from 'method-override';
import { FormException, FormView, RenderView } from 'nest-view-resolution';
import { onBothPlatforms, startApp } from '../support/app.js';
import { multipart, REPORT, reportModel, shown, urlencoded } from '../support/form.js';

class Member {
  @Allow() role: string;
}

class Team extends Member {
  @ValidateNested() @Type(() => Member) lead: Member;
  @ValidateNested() @Type(() => Member) members: Member[];
  @IsBoolean() open: boolean;
  @Allow() rights: string[];
  @Allow() size: number;
}

const hasRole = (team) =>
  [team, team.lead, team.members?.[0], team.extra?.inner].some((one) => one?.role !== undefined);

const SPELLINGS = [
  'role .role ..role role. [role] [[role]] role[] role[0] role.0 [role][] [.role] .[role] role[ ]role',
  'lead.role lead[role] [lead][role] [lead.role] .lead.role lead..role lead.[role] lead[.role] lead[role].x',
  'members[0][role] members[7][role] members[new][role] members.3.role members[][role] members[007][role]',
  'extra.inner.role extra.inner[role] extra[inner][role] extra[inner.role] [extra.inner][role] [[extra.inner.role]]',
].flatMap((line) => line.split(' '));

const setup = { files: { 'report.njk': REPORT }, options: { helpers: true, sharedModel: reportModel } };

function teamsBehind(guard) {
  @Controller()
  class Teams {
    @Post()
    @FormView('report')
    save(@Body(ValidationPipe) team: Team) {
      return team;
    }
  }
  const canActivate = (context) => guard(context.switchToHttp().getRequest());
  return { ...setup, controllers: [Teams], before: (app) => app.useGlobalGuards({ canActivate }) };
}

async function expectNoRoleToPass({ send }, encode) {
  const statuses = {};
  for (const name of SPELLINGS) {
    const response = await send('/', encode([[name, 'admin']]));
    statuses[name] = response.status;
    expect([name, response.status === 201 && hasRole(response.json())]).toEqual([name, false]);
  }
  expect(statuses).toMatchObject({ '.role': 400, 'role[]': 403, 'lead.role': 403, 'members[new][role]': 403 });
}

onBothPlatforms('the guards of a form', (start, platform) => {
  test('no spelling of a name takes a field past them', async () => {
    await expectNoRoleToPass(await start(teamsBehind(({ body }) => !hasRole(body))), urlencoded);
  });

  test('a single option is a list for them, as it is for the handler', async () => {
    const { send } = await start(teamsBehind(({ body }) => body.rights[0] !== 'admin'));
    expect((await send('/', urlencoded('rights=admin'))).status).toBe(403);
    expect((await send('/', urlencoded('rights=read'))).json().rights).toEqual(['read']);
    expect((await send('/', urlencoded('rights='))).json().rights).toEqual([]);
  });

  test('they see text and no defaults, and what they remove or change stays so', async () => {
    const seen = [];
    const guard = ({ body }) => {
      seen.push(JSON.parse(JSON.stringify(body)));
      delete body.lead.role;
      body.members[1].role = 'guest';
      return true;
    };
    const { send } = await start(teamsBehind(guard));
    const saved = await send('/', urlencoded('_csrf=t&size=07&lead.role=a&members[9][role]=c&members[4][role]=b'));
    expect(seen).toMatchObject([
      { _csrf: 't', size: '07', lead: { role: 'a' }, members: [{ role: 'b' }, { role: 'c' }] },
    ]);
    expect(seen[0]).not.toHaveProperty('open');
    expect(saved.json()).toEqual({
      open: false,
      rights: [],
      size: 7,
      lead: {},
      members: [{ role: 'b' }, { role: 'guest' }],
    });
  });

  test.each([
    ['replace a value', (body) => (body.lead.role = 'x'), { lead: { role: 'x' } }],
    ['add a field', (body) => (body.role = 'x'), { role: 'x' }],
    ['remove a row', (body) => body.members.pop(), { members: [] }],
    ['remove an option', (body) => body.rights.pop(), { rights: ['a'] }],
    ['replace an option', (body) => (body.rights[0] = 'x'), { rights: ['x', 'b'] }],
  ])('the handler sees it if they only %s', async (_, change, expected) => {
    const { send } = await start(teamsBehind(({ body }) => Boolean(change(body))));
    const saved = await send('/', urlencoded('lead.role=a&members[4][role]=a&rights=a&rights=b'));
    expect(saved.json()).toMatchObject(expected);
  });

  test("they can still read, change and delete a field under the parser's flat key", async () => {
    const guard = ({ body }) => {
      body['extra.a'] = body['extra.a'].toUpperCase();
      return delete body['lead.role'];
    };
    const { send } = await start(teamsBehind(guard));
    const { lead, extra } = (await send('/', urlencoded('lead.role=admin&extra.a=x'))).json();
    expect([lead, extra]).toEqual([{}, { a: 'X' }]);
  });

  test('their refusal comes before that of a malformed name', async () => {
    const { send } = await start(teamsBehind(() => false));
    expect((await send('/', urlencoded('a.constructor=1'))).status).toBe(403);
  });

  test('a handler for every method shows its own form on GET, and takes the submission once', async () => {
    const methods = [];
    @Controller()
    class Both {
      @All()
      @FormView()
      handle(@Req() { method }) {
        methods.push(method);
        if (method === 'GET') return 'report';
        throw new FormException({ '': `No on ${platform}` });
      }
    }
    const { send } = await start({ ...setup, controllers: [Both] });
    expect(shown(await send('/', urlencoded('a=1'))).errors).toEqual([`null: No on ${platform}`]);
    expect(methods).toEqual(['POST', 'GET']);
  });
});

test.each([
  ['the query', methodOverride('_method'), '?_method=DELETE', {}],
  ['the query, for any method', methodOverride('_method', { methods: null }), '?_method=DELETE', {}],
  ['a header', methodOverride(), '', { 'x-http-method-override': 'DELETE' }],
])('a refused DELETE that method-override takes from %s runs once', async (_, middleware, query, headers) => {
  const reasons = [];
  @Controller('b/:id')
  class Books {
    @Get()
    @RenderView('report')
    show() {}

    @Delete()
    @FormView()
    remove(@Body() body) {
      reasons.push(body?.reason);
      if (body?.reason === '') throw new FormException({ reason: 'Give a reason' });
    }
  }
  const { send } = await startApp('express', { ...setup, controllers: [Books], before: (app) => app.use(middleware) });
  const page = await send(`/b/1${query}`, urlencoded('reason=', headers));
  expect([shown(page), reasons]).toEqual([{ status: 422, errors: ['reason: Give a reason'], values: [] }, ['']]);
});

test("no spelling takes a field past a guard with @fastify/multipart's attachFieldsToBody", async () => {
  const { before, ...rest } = teamsBehind(({ body }) => !hasRole(body));
  const attach = (app) => before(app).register(fastifyMultipart, { attachFieldsToBody: 'keyValues' });
  await expectNoRoleToPass(await startApp('fastify', { ...rest, before: attach }), multipart);
});

test.each(['keyValues', true])(
  'an empty file input is null with attachFieldsToBody: %s',
  async (attachFieldsToBody) => {
    class Upload {
      @IsNotEmpty({ message: 'Choose a file' }) cover: unknown;
      @Allow() scans: unknown[];
    }
    @Controller()
    @UseGuards({ canActivate: () => true })
    class Uploads {
      @Post()
      @FormView('report')
      save(@Body(ValidationPipe) { scans }: Upload) {
        return { scans: scans.length };
      }
    }
    const before = (app) => app.register(fastifyMultipart, { attachFieldsToBody });
    const { send } = await startApp('fastify', { ...setup, controllers: [Uploads], before });
    const [none, file] = [{ filename: '' }, { filename: 'a.png', content: 'x' }];
    expect(shown(await send('/', multipart({ cover: none }))).errors).toEqual(['cover: Choose a file']);
    // With `true` a chosen file is a cyclic object, on which class-transformer fails.
    if (attachFieldsToBody === true) return;
    expect((await send('/', multipart({ cover: file, scans: none }))).json()).toEqual({ scans: 0 });
    expect((await send('/', multipart({ cover: file, scans: file }))).json()).toEqual({ scans: 1 });
  },
);
