import assert from 'node:assert/strict';
import { Catch, type ArgumentsHost } from '@nestjs/common';
import { APP_FILTER, BaseExceptionFilter } from '@nestjs/core';
import * as Sentry from '@sentry/nestjs';
import { SentryModule } from '@sentry/nestjs/setup';
import { ViewRenderer } from 'nest-view-resolution';
import { sent } from './sentry.preload.js';
import { visitSite } from './traced-site.js';

/** The filter of the manual. */
@Catch()
class ReportingFilter extends BaseExceptionFilter {
  @Sentry.SentryExceptionCaptured()
  override async catch(error: unknown, host: ArgumentsHost) {
    const [request, response] = host.getArgs();
    if (!(await ViewRenderer.of(request).sendErrorPage(request, response, error))) super.catch(error, host);
  }
}

export async function check(platform: string) {
  await visitSite(platform, {});
  const metadata = {
    imports: [SentryModule.forRoot()],
    providers: [{ provide: APP_FILTER, useClass: ReportingFilter }],
  };
  await visitSite(platform, metadata, {}, async (answer) => {
    assert.match(await answer('/crash', { headers: { accept: 'text/html' } }), /^500 error\/500: 500/);
    assert.match(await answer('/crash'), /^500 {"statusCode":500/);
  });
  await Sentry.close();

  // These spans come from Sentry's wrapper, so they also show that the handlers were wrapped.
  const spans = sent.flatMap((item) => item.match(/"nestjs\.callback":(?:{"value":)?"\w+"/g) ?? []);
  for (const handler of ['page', 'save', 'alias', 'model']) {
    assert.ok(
      spans.some((span) => span.endsWith(`"${handler}"`)),
      `no span for ${handler}`,
    );
  }
  assert.ok(
    sent.some((item) => item.includes('"value":"crash"')),
    'the error was not reported',
  );
}
