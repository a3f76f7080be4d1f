/*
 * What this package needs of Fastify beyond its public API. The application in test/package/ exercises it on the
 * Fastify of every supported Nest major.
 */

type HookLists = Record<string, unknown[] | undefined>;

/**
 * Makes the hook that was added last run first, also in the plugins that are registered already. Fastify can only
 * append a hook, and Nest adds the one that runs middleware before any module exists.
 *
 * @returns `false` if this Fastify keeps its hooks elsewhere, and nothing was moved
 */
export function moveNewestHookToFront(fastify: object, name: string): boolean {
  const hooks = (internal(fastify, 'fastify.hooks') as HookLists | undefined)?.[name];
  if (!Array.isArray(hooks)) return false;
  hooks.unshift(...hooks.splice(-1));
  const plugins = (internal(fastify, 'fastify.children') ?? []) as readonly object[];
  return plugins.every((plugin) => moveNewestHookToFront(plugin, name));
}

/** `@fastify/cookie` keeps a reply's cookies in a private map until it is sent, so no header shows them yet. */
export function holdsCookiesBack(reply: object): boolean {
  return ((internal(reply, 'fastify.reply.setCookies') as Map<string, unknown> | null | undefined)?.size ?? 0) > 0;
}

function internal(fastify: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(fastify).find((symbol) => symbol.description === description);
  return key && Reflect.get(fastify, key);
}
