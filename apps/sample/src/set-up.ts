import { ValidationPipe, type INestApplication } from '@nestjs/common';

/** What `main.ts` and the tests do to the application before it listens. */
export function setUp(app: INestApplication): void {
  app.enableCsrfProtection();
  app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true, stopAtFirstError: true }));
}
