import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { isFlash, type Flash } from '../runtime/flash-store.js';

/*
 * Format 1 of the flash cookie. Browsers hold these across a deployment, so a change needs a new version, and this
 * one must stay readable.
 *
 *   value      "v1." + base64url(12-byte nonce | ciphertext | 16-byte tag)
 *   cipher     AES-256-GCM, with "v1." + the flash's id (from the cookie's name) as associated data
 *   key        HKDF-SHA-256 of the secret, with no salt and KEY_INFO
 *   plaintext  UTF-8 JSON of { path, params, expiresAt, attributes }
 */
const VERSION = 'v1.';
const KEY_INFO = 'nest-view-resolution flash v1';
const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** The cipher's key for one of the application's secrets. */
export function deriveKey(secret: string | Buffer): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, '', KEY_INFO, 32));
}

/** A flash as the value of its cookie, encrypted and authenticated. */
export function seal({ id, ...content }: Flash, key: Buffer): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(Buffer.from(VERSION + id));
  const parts = [nonce, cipher.update(JSON.stringify(content), 'utf8'), cipher.final(), cipher.getAuthTag()];
  return VERSION + Buffer.concat(parts).toString('base64url');
}

/** The flash in a cookie's value, or `undefined` unless one of the keys sealed exactly this value for this id. */
export function unseal(id: string, value: string, keys: readonly Buffer[]): Flash | undefined {
  const bytes = Buffer.from(value.slice(VERSION.length), 'base64url');
  if (bytes.length < NONCE_BYTES + TAG_BYTES || VERSION + bytes.toString('base64url') !== value) return undefined;
  for (const key of keys) {
    try {
      const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
      decipher.setAAD(Buffer.from(VERSION + id)).setAuthTag(bytes.subarray(-TAG_BYTES));
      const json = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
      const flash: unknown = { ...(JSON.parse(json.toString()) as object), id };
      return isFlash(flash) ? flash : undefined;
    } catch {
      // Sealed with another key, or damaged.
    }
  }
  return undefined;
}
