import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';
import { setUp } from './set-up.js';

const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
setUp(app);
await app.listen(process.env.PORT ?? 3000, '127.0.0.1');
console.log(`The bookshop is open at ${await app.getUrl()}`);
