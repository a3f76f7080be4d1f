import { withhold } from './express-withholding.js';

const PARSED = ['cookies', 'signedCookies'];

/** Keeps a cookie that the sender's cookie-parser has verified from counting as signed under one with another secret. */
export function connectSignedCookies(sender: object, target: object): void {
  const secret: unknown = Reflect.get(sender, 'secret');
  if (!secret || !('signedCookies' in sender)) return;
  const sendersCookies = Object.fromEntries(PARSED.map((key) => [key, Reflect.get(sender, key) as unknown]));
  withhold(sender, target, 'secret', PARSED, () => {
    // A cookie-parser without a secret may have run.
    if (!('cookies' in target)) Object.assign(target, { secret }, sendersCookies);
  });
}
