import assert from 'node:assert/strict';
import * as nest from '@nestjs/common';
import { ModelAndView, ModelAndViewException, ViewController } from 'nest-view-resolution';
import { load, visit, withSite, type Untyped } from './site.js';

const SESSION = { secret: 'a secret of at least thirty-two characters', saveUninitialized: false };
const findUser = (name: string, password: string) => password === 'right' && { name };
const refuse = () =>
  new ModelAndViewException(new ModelAndView('redirect:/login', {}, { flash: { notice: 'Log in' } }));

const loggedIn: nest.CanActivate = {
  canActivate(context) {
    if (context.switchToHttp().getRequest().isAuthenticated()) return true;
    throw refuse();
  },
};

async function nestPassport() {
  const [session, passport, { Strategy }] = await Promise.all(
    ['express-session', 'passport', 'passport-local'].map(load),
  );
  const { AuthGuard, PassportModule, PassportSerializer, PassportStrategy }: Untyped = await import(
    `${'@nestjs'}/passport`
  );
  @nest.Injectable()
  class LocalStrategy extends PassportStrategy(Strategy) {
    validate = findUser;
  }
  @nest.Injectable()
  class Serializer extends PassportSerializer {
    serializeUser(user: Untyped, done: Untyped) {
      done(null, user.name);
    }
    deserializeUser(name: string, done: Untyped) {
      done(null, { name });
    }
  }
  @nest.Injectable()
  class LoginGuard extends AuthGuard('local') {
    async canActivate(context: nest.ExecutionContext) {
      await super.canActivate(context);
      await super.logIn(context.switchToHttp().getRequest());
      return true;
    }
    handleRequest(error: unknown, user: unknown) {
      if (error || !user) throw error ?? refuse();
      return user;
    }
  }
  return {
    metadata: { imports: [PassportModule.register({ session: true })], providers: [LocalStrategy, Serializer] },
    loginGuard: LoginGuard as Untyped,
    logOut: (request: Untyped) => new Promise((done) => request.logOut(done)),
    install: async (app: Untyped) => app.use(session({ ...SESSION, resave: false }), passport.session()),
  };
}

async function fastifyPassport() {
  const [cookie, session, { Strategy }] = await Promise.all(
    ['@fastify/cookie', '@fastify/session', 'passport-local'].map(load),
  );
  const { Authenticator }: Untyped = await import(`${'@fastify'}/passport`);
  const passport = new Authenticator();
  passport.use(
    'local',
    new Strategy((name: string, password: string, done: Untyped) => done(null, findUser(name, password))),
  );
  passport.registerUserSerializer(async (user: Untyped) => user.name);
  passport.registerUserDeserializer(async (name: string) => ({ name }));
  const logIn = passport.authenticate('local', async (request: Untyped, _: Untyped, error: unknown, user: unknown) => {
    if (error || !user) throw error ?? refuse();
    await request.logIn(user);
  });
  return {
    metadata: {},
    loginGuard: {
      async canActivate(context: nest.ExecutionContext) {
        const [request, reply] = context.getArgs();
        await logIn.call(request.server, request, reply);
        return true;
      },
    },
    logOut: (request: Untyped) => request.logOut(),
    async install(app: Untyped) {
      await app.register(cookie);
      await app.register(session, { ...SESSION, cookie: { secure: false } });
      await app.register(passport.initialize());
      await app.register(passport.secureSession());
    },
  };
}

/** Logging in and out with sessions, each followed by a redirect with a flash, and by a forward to a guarded page. */
export async function checkPassport(platform: string) {
  const { metadata, loginGuard, logOut, install } = await (platform === 'express' ? nestPassport() : fastifyPassport());
  @ViewController()
  class Pages {
    @nest.Get('login') form() {
      return 'page';
    }
    @nest.Post('login') @nest.UseGuards(loginGuard) logIn(@nest.Query('how') how: string) {
      return new ModelAndView(`${how}:/account`, {}, how === 'redirect' ? { flash: { notice: 'Welcome' } } : {});
    }
    @nest.All('account') @nest.UseGuards(loggedIn) account() {
      return 'page';
    }
    @nest.Get('shortcut') shortcut() {
      return 'forward:/account';
    }
    @nest.Post('logout') async logOut(@nest.Req() request: Untyped) {
      await logOut(request);
      return 'forward:/account';
    }
  }
  const setup = {
    ...metadata,
    controllers: [Pages],
    templates: { page: '{{ user.name }}|{{ notice }}' },
    options: { sharedModel: ({ request }: Untyped) => ({ user: request.user }) },
  };
  const problems = await withSite(platform, setup, async (app) => {
    await install(app);
    const ask = await visit(app);
    const ann = { username: 'ann', password: 'right' };
    const steps: [string, Record<string, string> | undefined, string][] = [
      ['/shortcut', undefined, '302 /login'],
      ['/login', undefined, '200 |Log in'],
      ['/login?how=forward', { ...ann, password: 'wrong' }, '302 /login'],
      ['/login', undefined, '200 |Log in'],
      ['/login?how=redirect', ann, '302 /account'],
      ['/account', undefined, '200 ann|Welcome'],
      ['/shortcut', undefined, '200 ann|'],
      ['/logout', {}, '302 /login'],
      ['/login', undefined, '200 |Log in'],
      ['/account', undefined, '302 /login'],
      ['/login', undefined, '200 |Log in'],
      ['/login?how=forward', ann, '200 ann|'],
      ['/login?how=forward', { ...ann, username: 'bob' }, '200 bob|'],
      ['/account', undefined, '200 bob|'],
    ];
    for (const [index, [path, form, line]] of steps.entries()) {
      assert.equal((await ask(path, form)).line, line, `step ${index}, ${path}`);
    }
  });
  assert.deepEqual(problems, []);
}
