import type { IncomingMessage, Server, ServerResponse } from 'node:http';

/**
 * Offers `answer` the requests whose path cannot be decoded, such as `/%zz`. It returns whether it has answered.
 * Fastify's router refuses such requests before any hook or error handler runs, so they are caught on Node's server.
 */
export function onMalformedUrl(server: Server, answer: (request: object, response: object) => Promise<boolean>): void {
  const listeners = server.listeners('request') as ((request: IncomingMessage, response: ServerResponse) => void)[];
  server.removeAllListeners('request').on('request', (request: IncomingMessage, response: ServerResponse) => {
    const proceed = (): void => listeners.forEach((listener) => listener.call(server, request, response));
    if (isDecodable(request.url ?? '')) proceed();
    else void answer(request, response).then((answered) => answered || proceed());
  });
}

function isDecodable(url: string): boolean {
  if (!url.includes('%')) return true;
  try {
    decodeURI(url.replace(/[?#;].*/s, ''));
    return true;
  } catch {
    return false;
  }
}
