import fastifyCompress from '@fastify/compress';
import fastifyCookie from '@fastify/cookie';
import fastifyEtag from '@fastify/etag';
import fastifySession from '@fastify/session';
import compression from 'compression';
import expressSession from 'express-session';

const isExpress = (app) => app.getHttpAdapter().getType() === 'express';

export async function useCompression(app) {
  if (isExpress(app)) app.use(compression({ threshold: 0 }));
  else await app.register(fastifyCompress, { threshold: 0 });
}

export async function useEtags(app) {
  if (!isExpress(app)) await app.register(fastifyEtag);
}

export async function useCookies(app) {
  if (!isExpress(app)) await app.register(fastifyCookie);
}

/** Real session middleware, on a store that takes `delay` ms to write. */
export async function useSessions(app, delay = 0) {
  const store = new expressSession.MemoryStore();
  const set = store.set.bind(store);
  store.set = (id, session, done) => {
    const copy = JSON.parse(JSON.stringify(session));
    setTimeout(() => set(id, copy, done), delay);
  };
  const options = { secret: 'a secret of at least thirty-two characters', saveUninitialized: false, store };
  await useCookies(app);
  if (isExpress(app)) app.use(expressSession({ ...options, resave: false }));
  else await app.register(fastifySession, { ...options, rolling: false, cookie: { secure: false } });
}
