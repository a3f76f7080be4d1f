import type { OutgoingHttpHeaders } from 'node:http';
import type { HttpPort } from '../request/http-port.js';
import type { HeaderValue } from '../contracts/view-exchange.js';

const POLICIES = ['content-security-policy', 'content-security-policy-report-only'];

/** A nonce of at least 8 characters. A shorter one could match other text in the page by chance. */
const NONCE = /'nonce-([\w+/-]{8,})={0,2}'/i;

/**
 * The included body, with the response's CSP nonces in place of its own. The middleware that makes a nonce has run
 * again for the target, and the browser never sees the target's policy.
 */
export function withOuterNonces(body: Buffer, included: OutgoingHttpHeaders, outer: HttpPort): Buffer {
  const replacements = new Map<string, string>();
  for (const policy of POLICIES) {
    const outerNonces = noncesIn(outer.getHeader(policy));
    for (const [directive, nonce] of noncesIn(included[policy])) {
      const general = directive.replace(/-(?:elem|attr)$/, '');
      const wanted = outerNonces.get(directive) ?? outerNonces.get(general) ?? outerNonces.get('default-src');
      if (wanted && wanted !== nonce && !replacements.has(nonce)) replacements.set(nonce, wanted);
    }
  }
  if (replacements.size === 0) return body;
  // Latin-1 keeps every byte as it is, whatever the body's charset.
  let text = body.toString('latin1');
  for (const [nonce, wanted] of replacements) text = text.replaceAll(nonce, wanted);
  return Buffer.from(text, 'latin1');
}

/** The nonce of each directive, without its padding, which some engines escape. */
function noncesIn(policy: HeaderValue | undefined): Map<string, string> {
  const nonces = new Map<string, string>();
  for (const directive of [policy ?? []].flat().join(',').split(/[;,]/)) {
    const [name = ''] = directive.trim().toLowerCase().split(/\s/, 1);
    const nonce = NONCE.exec(directive)?.[1];
    if (nonce && !nonces.has(name)) nonces.set(name, nonce);
  }
  return nonces;
}
