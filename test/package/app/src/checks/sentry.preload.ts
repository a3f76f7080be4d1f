import * as Sentry from '@sentry/nestjs';

/** Every item that Sentry would have sent, as JSON. */
export const sent: string[] = [];

Sentry.init({
  dsn: 'http://key@127.0.0.1/1',
  tracesSampleRate: 1,
  transport: () => ({
    async send(envelope) {
      sent.push(...envelope[1].map((item) => JSON.stringify(item)));
      return {};
    },
    flush: async () => true,
  }),
});
